// Too slow: right, but it finds the distances depth first, and goes on from a node anew whenever
// it finds a shorter way there.
#include <algorithm>
#include <cstdio>
#include <vector>

const long long INF = 1000000000000000000;
long long dist[501][501];

struct Channel {
    int u, v;
    long long c;
};

std::vector<std::pair<long long, int>> leaving[501];  // the cheapest channel to each neighbour

void reach(long long* known, int node, long long length) {
    known[node] = length;
    for (auto [c, next] : leaving[node])
        if (length + c < known[next]) reach(known, next, length + c);
}

void solve() {
    int n, m, queries;
    scanf("%d %d %d", &n, &m, &queries);
    for (int u = 1; u <= n; u++) std::fill_n(dist[u], n + 1, INF);
    std::vector<Channel> channels(m);
    for (auto& [u, v, c] : channels) {
        scanf("%d %d %lld", &u, &v, &c);
        dist[u][v] = dist[v][u] = std::min(dist[u][v], c);
    }
    for (int u = 1; u <= n; u++) {
        leaving[u].clear();
        for (int v = 1; v <= n; v++)
            if (dist[u][v] < INF) leaving[u].push_back({dist[u][v], v});
    }
    for (int u = 1; u <= n; u++) {
        std::fill_n(dist[u], n + 1, INF);
        reach(dist[u], u, 0);
    }

    std::vector<long long> latency(n + 1), kept(n + 1);
    while (queries--) {
        int x, y, z;
        scanf("%d %d %d", &x, &y, &z);
        for (int v = 1; v <= n; v++) {
            latency[v] = std::min({dist[x][v], dist[y][v], dist[z][v]});
            kept[v] = latency[v] == 0 ? 0 : INF;
        }
        for (auto [u, v, c] : channels) {
            if (latency[u] + c == latency[v]) kept[v] = std::min(kept[v], c);
            if (latency[v] + c == latency[u]) kept[u] = std::min(kept[u], c);
        }
        long long total = 0;
        for (int v = 1; v <= n; v++) total += kept[v];
        printf("%lld\n", 100 * total);
    }
}

int main() {
    int sets;
    scanf("%d", &sets);
    while (sets--) solve();
}
