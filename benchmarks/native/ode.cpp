// The C++ baseline for speed-ode.yaml. It uses Boost.odeint's Dormand-Prince 5(4) method with dense output.
// The model is inlined.
#include <array>
#include <boost/numeric/odeint.hpp>
#include "common.h"
namespace odeint = boost::numeric::odeint;
using State = std::array<double, 3>;

static void solve(double r, double a, const std::vector<double> &days, double *row) {
  State y{762, 1, 0};
  odeint::integrate_times(
      odeint::make_dense_output(1e-9, 1e-6, odeint::runge_kutta_dopri5<State>()),
      [=](const State &y, State &dy, double) {
        double infection = r * y[0] * y[1], recovery = a * y[1];
        dy = {-infection, infection - recovery, recovery};
      },
      y, days.begin(), days.end(), 0.1,
      [&](const State &y, double) { for (double value : y) *row++ = value; });
}

// With one argument, it measures the speed of that many members.
// With pairs of values for r and a, it prints the outputs for each pair.
int main(int argc, char **argv) {
  std::vector<double> days, outputs(93);
  for (int day = 0; day <= 30; day++) days.push_back(day);
  for (int i = 1; i + 1 < argc; i += 2) {
    solve(std::atof(argv[i]), std::atof(argv[i + 1]), days, outputs.data());
    for (double value : outputs) std::printf("%.17g ", value);
    std::puts("");
  }
  return argc > 2 ? 0 : measure(argc, argv, 93, 3 * 5 + 1, "I(5)", [&](long index, double *row) {
    Random random(index);
    double r = random.between(0.0015, 0.003), a = random.between(0.3, 0.6);
    solve(r, a, days, row);
  });
}
