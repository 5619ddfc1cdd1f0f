#include "testlib.h"

int main(int argc, char **argv) {
    registerGen(argc, argv, 1);
    int count = opt<int>(1);
    std::vector<int> values(count);
    for (int &value : values) value = rnd.wnext(0, 1000000, 5);
    println(count);
    println(values);
}
