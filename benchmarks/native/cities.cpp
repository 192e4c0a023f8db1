// The C++ baseline for cities.yaml. All travel is one matrix product, with the departures on the diagonal.
#include "weekly.h"
constexpr int CITIES = 120, AGES = 4, CELLS = CITIES * AGES;
static double travel[CITIES][CITIES];

// A family is ordered by age and city.
static void derivatives(double beta, const double *__restrict y, double *__restrict dy) {
  const double *S = y, *I = y + CELLS;
  double force[CITIES] = {};
  for (int age = 0; age < AGES; age++)
    for (int c = 0; c < CITIES; c++) force[c] += I[age * CITIES + c] * (beta / 2e5);
  for (int age = 0; age < AGES; age++)
    for (int c = 0, i = age * CITIES; c < CITIES; c++, i++) {
      double infection = force[c] * S[i], recovery = I[i] * 0.2;
      dy[i] = -infection, dy[CELLS + i] = infection - recovery, dy[2 * CELLS + i] = recovery;
    }
  for (int row = 0; row < 3 * CELLS; row += CITIES)
    for (int from = 0; from < CITIES; from++)
      for (int to = 0; to < CITIES; to++) dy[row + to] += travel[from][to] * y[row + from];
}

int main(int argc, char **argv) {
  for (int a = 0; a < CITIES; a++)
    for (int b = 0; b < CITIES; b++)
      if (a != b) travel[a][a] -= travel[a][b] = 0.002 / ((a - b) * (a - b));
  State start(3 * CELLS);
  for (int i = 0; i < CELLS; i++) {
    start[CELLS + i] = i % CITIES == 0 ? 10 : 0;
    start[i] = 5e4 - start[CELLS + i];
  }
  return measure(argc, argv, 3 * (WEEKS + 1), 3 * 20 + 2, "R(140)", [&](long index, double *row) {
    double beta = Random(index).between(0.35, 0.45);
    solve_weekly([=](const State &y, State &dy, double) { derivatives(beta, y.data(), dy.data()); }, start, 3, row);
  });
}
