// Too slow: right, but it finds the distances by Bellman-Ford, in rounds over all the roads.
#include <algorithm>
#include <cstdio>
#include <vector>

const int INF = 1000000000;
std::vector<std::pair<int, int>> roads[20001];
int start_of[1 << 20];  // where a subset's lengths start among those of its size

std::vector<int> distances(int n, int source) {
    std::vector<int> dist(n + 1, INF);
    dist[source] = 0;
    for (std::vector<int> before; before != dist;) {
        before = dist;
        for (int site = 1; site <= n; site++)
            for (auto [next, length] : roads[site])
                dist[next] = std::min(dist[next], before[site] + length);
    }
    return dist;
}

int main() {
    int n, m, k;
    scanf("%d %d %d", &n, &m, &k);
    while (m--) {
        int p, q, length;
        scanf("%d %d %d", &p, &q, &length);
        roads[p].push_back({q, length});
        roads[q].push_back({p, length});
    }
    int rules = 0;  // stays 0 if the input ends here
    scanf("%d", &rules);
    int earlier[20] = {};  // stop i is site i + 2
    while (rules--) {
        int r, s;
        scanf("%d %d", &r, &s);
        earlier[s - 2] |= 1 << (r - 2);
    }

    std::vector<int> from_start = distances(n, 1);
    int leg[20][20], to_goal[20];
    for (int i = 0; i < k; i++) {
        std::vector<int> dist = distances(n, i + 2);
        for (int j = 0; j < k; j++) leg[i][j] = dist[j + 2];
        to_goal[i] = dist[n];
    }

    // For each subset of one size and each of its stops, the shortest route that ends there.
    std::vector<int> layer;
    for (int size = 1; size <= k; size++) {
        int total = 0;
        for (int set = 0; set < 1 << k; set++)
            if (__builtin_popcount(set) == size) {
                start_of[set] = total;
                total += size;
            }
        std::vector<int> next(total, INF);
        for (int set = 0; set < 1 << k; set++) {
            if (__builtin_popcount(set) != size) continue;
            int place = start_of[set];
            for (int last = 0; last < k; last++) {
                if (!(set >> last & 1)) continue;
                int& length = next[place++];
                int before = set ^ 1 << last;
                if (earlier[last] & ~before) continue;
                if (before == 0) length = from_start[last + 2];
                int known = start_of[before];
                for (int i = 0; i < k; i++)
                    if (before >> i & 1) length = std::min(length, layer[known++] + leg[i][last]);
            }
        }
        layer.swap(next);
    }
    int answer = k == 0 ? from_start[n] : INF;
    for (int last = 0; last < k; last++) answer = std::min(answer, layer[last] + to_goal[last]);
    printf("%d\n", answer);
}
