// Solves a large ODE for a year with Boost.odeint's Dormand-Prince 5(4) method, and sums each family once a week.
#pragma once
#include <boost/numeric/odeint.hpp>
#include <numeric>
#include "common.h"

using State = std::vector<double>;
constexpr int WEEKS = 52;

// The state is `families` arrays of equal length, one after another. Writes their totals to `row`, week by week.
template <class System>
void solve_weekly(System system, State y, int families, double *row) {
  namespace odeint = boost::numeric::odeint;
  std::vector<double> days;
  for (int week = 0; week <= WEEKS; week++) days.push_back(7 * week);
  size_t length = y.size() / families;
  odeint::integrate_times(
      odeint::make_dense_output(1e-6, 1e-6, odeint::runge_kutta_dopri5<State>()), system, y, days.begin(), days.end(), 0.1,
      [&](const State &now, double) {
        for (auto first = now.begin(); first != now.end(); first += length) *row++ = std::reduce(first, first + length);
      });
}
