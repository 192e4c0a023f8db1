// The contacts and the starting state of regions.yaml. A family is ordered by dose, age and region.
#pragma once
#include "common.h"
constexpr int REGIONS = 40, AGES = 9, DOSES = 3, GROUPS = REGIONS * AGES, CELLS = DOSES * GROUPS;
static double contacts[AGES][AGES], coupling[REGIONS][REGIONS];

// Adds each group's force of infection to `force`, by two matrix products whose inner loops the compiler vectorises.
static inline void add_force(double q, const double *__restrict I, double *__restrict force) {
  double ill[GROUPS], met[GROUPS] = {};
  for (int g = 0; g < GROUPS; g++) ill[g] = (I[g] + I[GROUPS + g] + I[2 * GROUPS + g]) * (q / 9e4);
  for (int age = 0; age < AGES; age++) {
    for (int other = 0; other < AGES; other++)
      for (int r = 0; r < REGIONS; r++) met[age * REGIONS + r] += contacts[age][other] * ill[other * REGIONS + r];
    for (int from = 0; from < REGIONS; from++)
      for (int r = 0; r < REGIONS; r++) force[age * REGIONS + r] += coupling[from][r] * met[age * REGIONS + from];
  }
}

// Fills in the two matrices, and returns the starting values of S, E, I and R.
static std::vector<double> set_up() {
  for (int a = 0; a < AGES; a++)
    for (int b = 0; b < AGES; b++) contacts[a][b] = std::exp(-std::abs(a - b) / 2.0);
  for (int a = 0; a < REGIONS; a++)
    for (int b = 0; b < REGIONS; b++) coupling[a][b] = 1.0 / (1 + 30 * (a - b) * (a - b));
  std::vector<double> start(4 * CELLS);
  for (int i = 0; i < CELLS; i++) {
    start[2 * CELLS + i] = i % REGIONS == 0 ? 5 : 0;
    start[i] = 3e4 - start[2 * CELLS + i];
  }
  return start;
}
