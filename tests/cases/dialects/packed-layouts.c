/* Packing decides which member lies under `second`. */
//? attribute: slice $second
//? pragma: slice $second#2
//? plain: slice $second#3
struct bytes { char first, second; };
struct __attribute__((packed)) by_attribute { char tag; int value; };
#pragma pack(push, 1)
struct by_pragma { char tag; int value; };
#pragma pack(pop)
struct plain { char tag; int value; };

int main(int argc, char **argv) {
    union { struct bytes bytes; struct by_attribute record; } a;
    union { struct bytes bytes; struct by_pragma record; } b;
    union { struct bytes bytes; struct plain record; } c;
    a.record.value = argc;  // +attribute
    b.record.value = argc;  // +pragma
    c.record.value = argc;  // -plain
    int sum = a.bytes.second;  // $second
    sum += b.bytes.second;  // $second#2
    return sum + c.bytes.second;  // $second#3
}
