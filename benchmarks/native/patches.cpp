// The C++ baseline for patches.yaml. Movement is the exchange across each edge, in loops without branches.
#include "weekly.h"
constexpr int SIDE = 50, CELLS = SIDE * SIDE;
constexpr double MOVE = 0.05;

static void derivatives(double beta, const double *__restrict y, double *__restrict dy) {
  const double *S = y, *I = y + CELLS;
  for (int row = 0; row < CELLS; row += SIDE) {
    // At an edge a patch is its own neighbour, so nobody leaves the lattice.
    int up = row == 0 ? 0 : -SIDE, down = row == CELLS - SIDE ? 0 : SIDE;
    auto patch = [&](int i, int left, int right) {
      double infection = beta * 1e-3 * S[i] * I[i], recovery = I[i] * 0.2;
      dy[i] = -infection;
      dy[CELLS + i] = infection - recovery + MOVE * (I[left] + I[right] + I[i + up] + I[i + down] - 4 * I[i]);
      dy[2 * CELLS + i] = recovery;
    };
    int last = row + SIDE - 1;
    patch(row, row, row + 1);
    for (int i = row + 1; i < last; i++) patch(i, i - 1, i + 1);
    patch(last, last - 1, last);
  }
}

int main(int argc, char **argv) {
  State start(3 * CELLS);
  std::fill_n(start.begin(), CELLS, 1000);
  start[0] = 990, start[CELLS] = 10;
  return measure(argc, argv, 3 * (WEEKS + 1), 3 * 20 + 2, "R(140)", [&](long index, double *row) {
    double beta = Random(index).between(0.45, 0.55);
    solve_weekly([=](const State &y, State &dy, double) { derivatives(beta, y.data(), dy.data()); }, start, 3, row);
  });
}
