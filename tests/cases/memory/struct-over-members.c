// A cast of a member's address lays a struct over that member and the next.
//? a: slice $top
//? b: slice $is_filled
struct point { float x, y; };
struct shape { int id; float left, top; };
struct node { struct node *next; int value; };
struct list { int length; struct node *first; };
static float y_of(struct point *point) { return point->y; }
int main(int argc, char **argv) {
    static struct shape shape;
    static struct list list;
    static struct node node;
    shape.top = argc;                                    // +a -b
    float top = y_of((struct point *)&shape.left);
    struct node *before = (struct node *)&list.first;
    before->next = &node;                                // -a +b
    int is_filled = list.first != 0;                     // $is_filled
    return top + is_filled;                              // $top
}
