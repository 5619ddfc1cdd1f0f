// A solution as contestants write them: it sorts its input by way of the usual containers.
#include <bits/stdc++.h>
using namespace std;

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<long long> values(n);
    for (auto &value : values) cin >> value;
    sort(values.begin(), values.end());
    map<long long, int> counts;
    for (auto value : values) counts[value]++;
    for (auto [value, count] : counts)
        while (count--) cout << value << ' ';
    cout << '\n';
}
