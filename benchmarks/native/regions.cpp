// The C++ baseline for regions.yaml. Contacts are two matrix products, whose inner loops the compiler vectorises.
#include "weekly.h"
constexpr int REGIONS = 40, AGES = 9, DOSES = 3, GROUPS = REGIONS * AGES, CELLS = DOSES * GROUPS;
static double contacts[AGES][AGES], coupling[REGIONS][REGIONS];

// A family is ordered by dose, age and region.
static void derivatives(double q, const double *__restrict y, double *__restrict dy) {
  const double *S = y, *E = S + CELLS, *I = E + CELLS, *R = I + CELLS;
  double ill[GROUPS], met[GROUPS] = {}, force[GROUPS] = {};
  for (int g = 0; g < GROUPS; g++) ill[g] = (I[g] + I[GROUPS + g] + I[2 * GROUPS + g]) * (q / 9e4);
  for (int age = 0; age < AGES; age++) {
    for (int other = 0; other < AGES; other++)
      for (int r = 0; r < REGIONS; r++) met[age * REGIONS + r] += contacts[age][other] * ill[other * REGIONS + r];
    for (int from = 0; from < REGIONS; from++)
      for (int r = 0; r < REGIONS; r++) force[age * REGIONS + r] += coupling[from][r] * met[age * REGIONS + from];
  }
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
  for (int a = 0; a < AGES; a++)
    for (int b = 0; b < AGES; b++) contacts[a][b] = std::exp(-std::abs(a - b) / 2.0);
  for (int a = 0; a < REGIONS; a++)
    for (int b = 0; b < REGIONS; b++) coupling[a][b] = 1.0 / (1 + 30 * (a - b) * (a - b));
  State start(4 * CELLS);
  for (int i = 0; i < CELLS; i++) {
    start[2 * CELLS + i] = i % REGIONS == 0 ? 5 : 0;
    start[i] = 3e4 - start[2 * CELLS + i];
  }
  return measure(argc, argv, 4 * (WEEKS + 1), 4 * 20 + 3, "R(140)", [&](long index, double *row) {
    double q = Random(index).between(0.15, 0.2);
    solve_weekly([=](const State &y, State &dy, double) { derivatives(q, y.data(), dy.data()); }, start, 4, row);
  });
}
