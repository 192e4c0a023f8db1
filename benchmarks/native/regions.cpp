// The C++ baseline for regions.yaml.
#include "regions.h"
#include "weekly.h"

static void derivatives(double q, const double *__restrict y, double *__restrict dy) {
  const double *S = y, *E = S + CELLS, *I = E + CELLS, *R = I + CELLS;
  double force[GROUPS] = {};
  add_force(q, I, force);
  for (int dose = 0; dose < DOSES; dose++) {
    double susceptibility = 1.0 / (dose + 1);
    for (int g = 0, i = dose * GROUPS; g < GROUPS; g++, i++) {
      double infection = force[g] * S[i] * susceptibility, onset = E[i] * (1.0 / 3);
      double recovery = I[i] * (1.0 / 5), waning = R[i] * (1.0 / 300);
      dy[i] = waning - infection;
      dy[CELLS + i] = infection - onset;
      dy[2 * CELLS + i] = onset - recovery;
      dy[3 * CELLS + i] = recovery - waning;
    }
  }
}

int main(int argc, char **argv) {
  State start = set_up();
  return measure(argc, argv, 4 * (WEEKS + 1), 4 * 20 + 3, "R(140)", [&](long index, double *row) {
    double q = Random(index).between(0.15, 0.2);
    solve_weekly([=](const State &y, State &dy, double) { derivatives(q, y.data(), dy.data()); }, start, 4, row);
  });
}
