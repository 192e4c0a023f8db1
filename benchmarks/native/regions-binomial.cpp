// The C++ baseline for regions-binomial.yaml. A count is drawn by inversion if its mean is small, and otherwise by
// transformed rejection (BTRS, Hörmann 1993). Every probability of this model is below one half, as both methods need.
#include <numeric>
#include "regions.h"
constexpr int WEEKS = 52;

static double by_inversion(Random &random, double n, double p) {
  double odds = p / (1 - p), mass = std::exp(n * std::log1p(-p)), u = random.unit(), k = 0;
  for (; u > mass && k < n && mass > 0; k++) u -= mass, mass *= odds * (n - k) / (k + 1);
  return k;
}

// The logarithm of k!, by Stirling's series where that is accurate.
static double log_factorial(double k) {
  if (k < 16) return std::lgamma(k + 1);
  return (k + 0.5) * std::log(k) - k + 0.9189385332046727 + (1.0 / 12 - 1 / (360 * k * k)) / k;
}

static double by_rejection(Random &random, double n, double p) {
  double sd = std::sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * sd, a = -0.0873 + 0.0248 * b + 0.01 * p;
  while (true) {
    double u = random.unit() - 0.5, v = random.unit(), edge = 0.5 - std::abs(u);
    double k = std::floor((2 * a / edge + b) * u + n * p + 0.5);
    if (k < 0 || k > n) continue;
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    double mode = std::floor((n + 1) * p);
    double bound = log_factorial(mode) + log_factorial(n - mode) - log_factorial(k) - log_factorial(n - k) +
                   (k - mode) * std::log(p / (1 - p));
    if (std::log(v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)) <= bound) return k;
  }
}

static double binomial(Random &random, double n, double p) {
  return n * p == 0 ? 0 : n * p < 10 ? by_inversion(random, n, p) : by_rejection(random, n, p);
}

static void step(Random &random, double q, double *S) {
  static const double ONSET = -std::expm1(-1.0 / 3), RECOVERY = -std::expm1(-1.0 / 5), WANING = -std::expm1(-1.0 / 300);
  double *E = S + CELLS, *I = E + CELLS, *R = I + CELLS, force[GROUPS] = {};
  add_force(q, I, force);
  for (int i = 0; i < CELLS; i++) {
    double infection = binomial(random, S[i], -std::expm1(-force[i % GROUPS] / (i / GROUPS + 1)));
    double onset = binomial(random, E[i], ONSET), recovery = binomial(random, I[i], RECOVERY);
    double waning = binomial(random, R[i], WANING);
    S[i] += waning - infection, E[i] += infection - onset, I[i] += onset - recovery, R[i] += recovery - waning;
  }
}

int main(int argc, char **argv) {
  std::vector<double> start = set_up();
  return measure(argc, argv, 4 * (WEEKS + 1), 4 * 20 + 3, "R(140)", [&](long index, double *row) {
    Random random(index);
    double q = random.between(0.15, 0.2);
    std::vector<double> y = start;
    for (int day = 0; day <= 7 * WEEKS; day++) {
      if (day > 0) step(random, q, y.data());
      for (auto first = y.begin(); day % 7 == 0 && first != y.end(); first += CELLS)
        *row++ = std::reduce(first, first + CELLS);
    }
  });
}
