//? slice $result
constexpr int limit = 1'000;  // +
static_assert(sizeof(int) > 1);

static int first([[maybe_unused]] int wanted, int) { return wanted; }  // +

int main(int argc, char **argv) {
    struct pair { int left, right; } pair = {};
    auto pointer = &pair;  // +
    typeof_unqual(pair.left) *none = nullptr;  // -
    bool is_many = argc > limit;  // +
    switch (is_many) {  // +
    case true:
        int mark = u8'a';  // +
        pointer->left = mark;  // +
        [[fallthrough]];
    default:
        pointer->right = 0b11;  // -
    end:
    }
    int result = first(pair.left, pair.right);  // +:left -:right
    return result;  // $result
}
