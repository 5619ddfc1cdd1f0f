// Too slow: right, but it finds the distances depth first, and goes on from a city anew whenever
// it finds a shorter way there.
#include <algorithm>
#include <cstdio>
#include <vector>

const int INF = 1000000000;
int dist[101][101];
int best[1 << 12][12];  // by the parcels delivered, and the last of them

std::vector<std::pair<int, int>> roads[101];

void reach(int* known, int city, int length) {
    known[city] = length;
    for (auto [next, d] : roads[city])
        if (length + d < known[next]) reach(known, next, length + d);
}

int solve() {
    int n, m, home;
    scanf("%d %d %d", &n, &m, &home);
    for (int u = 1; u <= n; u++) roads[u].clear();
    while (m--) {
        int u, v, d;
        scanf("%d %d %d", &u, &v, &d);
        roads[u].push_back({v, d});
        roads[v].push_back({u, d});
    }
    auto search_from = [n](int city) {
        std::fill_n(dist[city], n + 1, INF);
        reach(dist[city], city, 0);
    };
    search_from(home);

    int orders;
    scanf("%d", &orders);
    std::vector<int> from, to;
    while (orders--) {
        int u, v, count;
        scanf("%d %d %d", &u, &v, &count);
        search_from(u);
        search_from(v);
        from.insert(from.end(), count, u);
        to.insert(to.end(), count, v);
    }
    int parcels = from.size();
    if (parcels == 0) return 0;

    int all = (1 << parcels) - 1;
    for (int set = 0; set <= all; set++) std::fill_n(best[set], parcels, INF);
    for (int p = 0; p < parcels; p++) best[1 << p][p] = dist[home][from[p]] + dist[from[p]][to[p]];
    for (int set = 1; set <= all; set++)
        for (int last = 0; last < parcels; last++) {
            if (best[set][last] == INF) continue;
            for (int p = 0; p < parcels; p++) {
                if (set >> p & 1) continue;
                int length = best[set][last] + dist[to[last]][from[p]] + dist[from[p]][to[p]];
                best[set | 1 << p][p] = std::min(best[set | 1 << p][p], length);
            }
        }
    int answer = INF;
    for (int p = 0; p < parcels; p++) answer = std::min(answer, best[all][p] + dist[to[p]][home]);
    return answer;
}

int main() {
    int tests;
    scanf("%d", &tests);
    while (tests--) printf("%d\n", solve());
}
