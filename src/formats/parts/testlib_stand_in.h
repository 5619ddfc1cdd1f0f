// A stand-in for testlib.h, for the checkers, interactors and validators of packages whose judge
// supplies that header. It has the part of the interface that those commonly use, and nothing for
// generators. If a program needs more, it does not compile: name a folder that has the real header
// with `assize --include DIR`.
#ifndef _TESTLIB_H_
#define _TESTLIB_H_

#include <algorithm>
#include <bitset>
#include <cctype>
#include <cerrno>
#include <climits>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iostream>
#include <limits>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#define I64 "%lld"
#define U64 "%llu"

enum TResult { _ok, _wa, _pe, _fail, _dirt, _points, _unexpected_eof = 8, _partially = 16 };
#define _pc(percent) (TResult(_partially + (percent)))

#define ASSIZE_FORMAT(text, last)            \
    va_list arguments;                       \
    va_start(arguments, last);               \
    std::string text = assize::format(last, arguments); \
    va_end(arguments)

namespace assize {
enum Role { checker, interactor, validator };
static Role role = checker;
[[noreturn]] inline void finish(TResult result, const std::string& message);

inline std::string format(const char* pattern, va_list arguments) {
    std::vector<char> text(1 << 16);
    std::vsnprintf(text.data(), text.size(), pattern, arguments);
    return text.data();
}

inline bool is_blank(int c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

// Matches the alternatives of `pattern` that start at `p`, up to a closing bracket. As in testlib,
// a repetition takes all that it can, and gives nothing back.
inline bool alternatives(const std::string& pattern, size_t& p, const std::string& text, size_t& t, bool is_whole) {
    const size_t start = t;
    size_t matched = std::string::npos;
    for (bool holds = true;;) {
        if (p < pattern.size() && pattern[p] == ' ') {
            p++;
        } else if (p >= pattern.size() || pattern[p] == '|' || pattern[p] == ')') {
            if (holds && matched == std::string::npos && (!is_whole || t == text.size())) matched = t;
            if (p >= pattern.size() || pattern[p++] == ')') break;
            holds = true, t = start;
        } else {
            const size_t group = pattern[p] == '(' ? ++p : 0;
            std::bitset<256> allowed;
            auto literal = [&] { return (unsigned char)pattern[p += pattern[p] == '\\' ? 2 : 1, p - 1]; };
            if (group) {
                size_t unused = t;
                alternatives(pattern, p, text, unused, false);
            } else if (pattern[p] == '[') {
                const bool is_negated = pattern[++p] == '^' && ++p;
                while (p < pattern.size() && pattern[p] != ']') {
                    int low = literal(), high = low;
                    if (p + 1 < pattern.size() && pattern[p] == '-' && pattern[p + 1] != ']') p++, high = literal();
                    for (int c = low; c <= high; c++) allowed[c] = true;
                }
                p++;
                if (is_negated) allowed.flip();
            } else {
                allowed[literal()] = true;
            }
            long least = 1, most = 1;
            const char count = p < pattern.size() ? pattern[p] : 0;
            if (count == '{') {
                if (std::sscanf(pattern.c_str() + p, "{%ld ,%ld", &least, &most) < 2) most = least;
                p = std::min(pattern.find('}', p), pattern.size() - 1) + 1;
            } else if (count == '?' || count == '*' || count == '+') {
                least = count == '+', most = count == '?' ? 1 : LONG_MAX, p++;
            }
            const bool ends_pattern = is_whole && p >= pattern.size() && most == 1;
            long taken = 0;
            for (; holds && taken < most; taken++) {
                size_t inner = group, next = t + !group;
                if (group ? !alternatives(pattern, inner, text, next, ends_pattern) : t >= text.size() || !allowed[(unsigned char)text[t]]) break;
                if (next == t) taken = std::max(least, most - 1);
                t = next;
            }
            holds = holds && taken >= least;
        }
    }
    t = matched == std::string::npos ? start : matched;
    return matched != std::string::npos;
}
}  // namespace assize

inline std::string format(const char* pattern, ...) { ASSIZE_FORMAT(text, pattern); return text; }
template <typename T> std::string vtos(const T& value) { std::ostringstream text; text << value; return text.str(); }
template <typename T> std::string toString(const T& value) { return vtos(value); }
inline std::string upperCase(std::string text) { for (char& c : text) if (c >= 'a' && c <= 'z') c -= 32; return text; }
inline std::string lowerCase(std::string text) { for (char& c : text) if (c >= 'A' && c <= 'Z') c += 32; return text; }
inline std::string compress(const std::string& text) {
    return text.size() <= 64 ? text : text.substr(0, 30) + "..." + text.substr(text.size() - 31);
}
inline std::string trim(const std::string& text) {
    const size_t first = text.find_first_not_of(" \t\r\n");
    return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}
inline std::string englishEnding(int number) {
    const int last = number / 10 % 10 == 1 ? 0 : number % 10;
    return last == 1 ? "st" : last == 2 ? "nd" : last == 3 ? "rd" : "th";
}
inline double doubleDelta(double expected, double found) {
    const double error = std::fabs(found - expected);
    return std::fabs(expected) > 1e-9 ? std::min(error, error / std::fabs(expected)) : error;
}
inline bool doubleCompare(double expected, double found, double most) {
    auto is_huge = [](double value) { return std::fabs(value) > 1e300; };
    if (std::isnan(expected) || std::isnan(found)) return std::isnan(expected) && std::isnan(found);
    if (is_huge(expected) || is_huge(found)) return is_huge(expected) && is_huge(found) && (expected > 0) == (found > 0);
    const double a = expected * (1 - most), b = expected * (1 + most);
    return std::fabs(found - expected) <= most + 1e-15 || (found + 1e-15 >= std::min(a, b) && found <= std::max(a, b) + 1e-15);
}

struct pattern {
    std::string source;
    explicit pattern(const std::string& source) : source(source) {}
    bool matches(const std::string& text) const {
        size_t p = 0, t = 0;
        return assize::alternatives(source, p, text, t, true);
    }
};

class InStream {
    using Name = const std::string&;
    FILE* file = nullptr;
    // A fault in any other stream is the jury's.
    bool is_solutions = false;

    int peek() { return std::ungetc(getc_unlocked(file), file); }
    int take() { return getc_unlocked(file); }
    void expect(bool holds, Name what) { if (!holds) quit(_pe, "Expected " + what); }
    template <typename T> T within(T value, T least, T most, Name name) {
        if (value < least || value > most) {
            quit(_wa, "Number " + (name.empty() ? "" : name + " = ") + vtos(value) + " violates the range [" + vtos(least) + ", " + vtos(most) + "]");
        }
        return value;
    }
    std::string matching(const std::string& text, const pattern& wanted, Name name) {
        if (!wanted.matches(text)) quit(_wa, trim(name + " \"" + compress(text)) + "\" does not match \"" + wanted.source + "\"");
        return text;
    }
    // A number has one spelling: no plus sign, no leading zero, and no minus before zero.
    template <typename T> T integer(T (*parse)(const char*, char**, int)) {
        const std::string text = readToken();
        const T value = parse(text.c_str(), nullptr, 10);
        if (std::to_string(value) != text) quit(_pe, "Expected integer, but \"" + compress(text) + "\" found");
        return value;
    }
    template <typename Read> auto several(int count, Read read) -> std::vector<decltype(read())> {
        std::vector<decltype(read())> all;
        for (int index = 0; index < count; index++) {
            if (strict && index > 0) readSpace();
            all.push_back(read());
        }
        return all;
    }

public:
    // Blanks are read only when they are asked for.
    bool strict = false;

    void init(FILE* opened, bool solutions) {
        file = opened, is_solutions = solutions;
        if (!file) quit(_pe, "A file is missing");
    }
    void close() {}
    [[noreturn]] void quit(TResult result, Name message) { assize::finish(is_solutions ? result : _fail, message); }
    [[noreturn]] void quitf(TResult result, const char* pattern, ...) { ASSIZE_FORMAT(text, pattern); quit(result, text); }
    void quitif(bool holds, TResult result, const char* pattern, ...) { if (holds) { ASSIZE_FORMAT(text, pattern); quit(result, text); } }
    void ensuref(bool holds, const char* pattern, ...) { if (!holds) { ASSIZE_FORMAT(text, pattern); quit(_wa, text); } }

    char curChar() { return char(peek()); }
    char nextChar() { return char(take()); }
    char readChar() { return nextChar(); }
    void skipChar() { take(); }
    void unreadChar(char c) { std::ungetc((unsigned char)c, file); }
    char readChar(char wanted) { expect(nextChar() == wanted, wanted == ' ' ? "a space" : std::string("'") + wanted + "'"); return wanted; }
    char readSpace() { return readChar(' '); }
    void skipBlanks() { while (assize::is_blank(peek())) take(); }
    bool eof() { return peek() == EOF; }
    bool seekEof() { skipBlanks(); return eof(); }
    void readEof() { expect(eof(), "EOF"); }
    // It passes over the line end that it finds.
    bool eoln() {
        if (!strict && peek() == '\r') take();
        return peek() == '\n' ? take() == '\n' : !strict && eof();
    }
    bool seekEoln() { while (peek() == ' ' || peek() == '\t') take(); return eoln(); }
    void readEoln() { expect(eoln(), "EOLN"); }
    void nextLine() { readLine(); }

    std::string readToken() {
        if (!strict) skipBlanks();
        if (eof()) quit(_unexpected_eof, "Unexpected end of file - token expected");
        expect(!assize::is_blank(peek()), "a token, but white space found");
        std::string text;
        while (!eof() && !assize::is_blank(peek())) text += nextChar();
        return text;
    }
    std::string readLine() {
        std::string text;
        while (!eof() && peek() != '\n') text += nextChar();
        if (!strict && !text.empty() && text.back() == '\r') text.pop_back();
        readEoln();
        return text;
    }
    std::string readToken(const pattern& wanted, Name name = "") { return matching(readToken(), wanted, name); }
    std::string readToken(Name wanted, Name name = "") { return readToken(pattern(wanted), name); }
    std::string readLine(const pattern& wanted, Name name = "") { return matching(readLine(), wanted, name); }
    std::string readLine(Name wanted, Name name = "") { return readLine(pattern(wanted), name); }
    template <typename... Rest> std::string readWord(const Rest&... rest) { return readToken(rest...); }
    template <typename... Rest> std::string readString(const Rest&... rest) { return readLine(rest...); }
    void readTokenTo(std::string& text) { text = readToken(); }
    void readWordTo(std::string& text) { text = readToken(); }
    void readLineTo(std::string& text) { text = readLine(); }
    void readStringTo(std::string& text) { text = readLine(); }

    long long readLong() { return integer(std::strtoll); }
    unsigned long long readUnsignedLong() { return integer(std::strtoull); }
    int readInt() {
        const long long value = readLong();
        expect(value >= INT_MIN && value <= INT_MAX, "int32");
        return int(value);
    }
    double readDouble() {
        const std::string text = readToken();
        char* end = nullptr;
        const double value = std::strtod(text.c_str(), &end);
        const bool is_decimal = text.find_first_not_of("0123456789.eE+-") == std::string::npos;
        expect(is_decimal && !*end && std::isfinite(value), "double, but \"" + compress(text) + "\" found");
        return value;
    }
    int readInt(int least, int most, Name name = "") { return within(readInt(), least, most, name); }
    long long readLong(long long least, long long most, Name name = "") { return within(readLong(), least, most, name); }
    unsigned long long readUnsignedLong(unsigned long long least, unsigned long long most, Name name = "") {
        return within(readUnsignedLong(), least, most, name);
    }
    double readDouble(double least, double most, Name name = "") { return within(readDouble(), least, most, name); }
    template <typename... Rest> int readInteger(const Rest&... rest) { return readInt(rest...); }
    template <typename... Rest> double readReal(const Rest&... rest) { return readDouble(rest...); }

#define ASSIZE_SEVERAL(name, one, type) \
    template <typename... Rest> std::vector<type> name(int count, const Rest&... rest) { return several(count, [&] { return one(rest...); }); }
    ASSIZE_SEVERAL(readInts, readInt, int)
    ASSIZE_SEVERAL(readIntegers, readInt, int)
    ASSIZE_SEVERAL(readLongs, readLong, long long)
    ASSIZE_SEVERAL(readDoubles, readDouble, double)
    ASSIZE_SEVERAL(readReals, readDouble, double)
    ASSIZE_SEVERAL(readTokens, readToken, std::string)
    ASSIZE_SEVERAL(readWords, readToken, std::string)
};

static InStream inf, ouf, ans;
static std::fstream tout;

inline void assize::finish(TResult result, const std::string& message) {
    if (result == _ok && role == checker && !ouf.seekEof()) finish(_pe, "Extra information in the output file");
    const int status = result >= _partially ? result - _partially : result == _points ? 7 : result == _unexpected_eof || result == _dirt ? 2 : result;
    const char* words[] = {"ok ", "wrong answer ", "wrong output format ", "FAIL "};
    const std::string start = result >= _partially ? "partially correct (" + vtos(status) + ") " : result == _points ? "points " : words[status];
    std::fprintf(stderr, "%s%s\n", start.c_str(), message.c_str());
    tout.close();
    std::exit(status);
}

[[noreturn]] inline void quit(TResult result, const std::string& message) { assize::finish(result, message); }
[[noreturn]] inline void quitf(TResult result, const char* pattern, ...) { ASSIZE_FORMAT(text, pattern); quit(result, text); }
inline void quitif(bool holds, TResult result, const char* pattern, ...) { if (holds) { ASSIZE_FORMAT(text, pattern); quit(result, text); } }
[[noreturn]] inline void quitp(double points, const std::string& message = "") { quit(_points, format("%.10f ", points) + message); }
[[noreturn]] inline void quitp(double points, const char* pattern, ...) { ASSIZE_FORMAT(text, pattern); quitp(points, text); }
inline void ensuref(bool holds, const char* pattern, ...) { if (!holds) { ASSIZE_FORMAT(text, pattern); quit(_fail, text); } }
#define ensure(condition) ensuref(bool(condition), "Condition failed: %s", #condition)
inline void setName(const char*, ...) {}
inline void setTestCase(int) {}
inline void unsetTestCase() {}

inline void registerTestlibCmd(int count, char** words) {
    if (count < 4) quit(_fail, "The arguments are the input, the output and the answer");
    inf.init(std::fopen(words[1], "rb"), false);
    ouf.init(std::fopen(words[2], "rb"), true);
    ans.init(std::fopen(words[3], "rb"), false);
}

inline void registerInteraction(int count, char** words) {
    if (count < 3) quit(_fail, "The arguments are the input and the output");
    assize::role = assize::interactor;
    inf.init(std::fopen(words[1], "rb"), false);
    tout.open(words[2], std::ios::out);
    ouf.init(stdin, true);
    ans.init(std::fopen(count > 3 ? words[3] : "/dev/null", "rb"), false);
}

inline void registerValidation(int = 0, char** = nullptr) {
    assize::role = assize::validator;
    inf.init(stdin, false);
    inf.strict = true;
}
#endif
