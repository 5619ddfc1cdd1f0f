#include <iostream>

#include "testlib.h"

int main(int count, char** arguments) {
    registerInteraction(count, arguments);
    int secret = inf.readInt();
    for (int turn = 0; turn < 7; turn++) {
        int guess = ouf.readInt(1, 100);
        std::cout << (guess < secret ? "higher" : guess > secret ? "lower" : "right") << std::endl;
        if (guess == secret) quitf(_ok, "found");
    }
    quitf(_wa, "too many guesses");
}
