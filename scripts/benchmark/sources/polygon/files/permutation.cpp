#include "testlib.h"

int main(int argc, char **argv) {
    registerGen(argc, argv, 1);
    int count = opt<int>(1);
    std::vector<int> values = rnd.perm(count);
    println(count);
    println(values);
}
