// The C++ baseline for villages.yaml: the direct method, with a binary tree of sums over the villages' rates.
// An event updates only its village and the two neighbours.
#include <algorithm>
#include "common.h"
constexpr int VILLAGES = 300, LEAVES = 512, WEEKS = 20;

struct Epidemic {
  // The villages are numbered from 1, and there is an empty one at each end.
  double S[VILLAGES + 2] = {}, I[VILLAGES + 2] = {}, infection[VILLAGES + 2] = {}, tree[2 * LEAVES] = {};

  void update(int first, int last) {
    for (int v = first; v <= last; v++) {
      infection[v] = 1e-3 * S[v] * (I[v] + 0.02 * (I[v - 1] + I[v + 1]));
      tree[LEAVES + v] = infection[v] + 0.2 * I[v];
    }
    for (first = (LEAVES + first) / 2, last = (LEAVES + last) / 2; first > 0; first /= 2, last /= 2)
      for (int node = first; node <= last; node++) tree[node] = tree[2 * node] + tree[2 * node + 1];
  }

  void fire(double target) {
    int node = 1;
    while (node < LEAVES) {
      node *= 2;
      bool right = target >= tree[node] && tree[node + 1] > 0;
      target -= right ? tree[node] : 0;
      node += right;
    }
    int v = node - LEAVES;
    if (target < infection[v]) S[v]--, I[v]++;
    else I[v]--;
    update(std::max(v - 1, 1), std::min(v + 1, VILLAGES));
  }
};

int main(int argc, char **argv) {
  return measure(argc, argv, 3 * (WEEKS + 1), 3 * 5 + 2, "R(35)", [](long index, double *row) {
    Random random(index);
    Epidemic e;
    std::fill_n(e.S + 1, VILLAGES, 398), std::fill_n(e.I + 1, VILLAGES, 2);
    e.update(1, VILLAGES);
    double t = 0;
    for (int week = 0; week <= WEEKS;) {
      t = e.tree[1] > 0 ? t - std::log(1 - random.unit()) / e.tree[1] : INFINITY;
      for (; week <= WEEKS && 7 * week < t; week++, row += 3) {
        row[0] = row[1] = 0;
        for (int v = 1; v <= VILLAGES; v++) row[0] += e.S[v], row[1] += e.I[v];
        row[2] = 400 * VILLAGES - row[0] - row[1];
      }
      if (week <= WEEKS) e.fire(random.unit() * e.tree[1]);
    }
  });
}
