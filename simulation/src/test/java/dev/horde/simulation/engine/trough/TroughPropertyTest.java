package dev.horde.simulation.engine.trough;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;

/**
 * Draws epidemic models with lockdowns and births, and compares Horde's defaults with the Dormand-Prince 8(5,3) solver of
 * Commons Math on the logarithms of the infected, for which a trough is no difficulty.
 */
class TroughPropertyTest {
    private static final int INTERVALS = 40;

    /** An SEIRS model in one or two age groups, or SIRS if {@code sigma} is 0. */
    record Epidemic(
            int groups,
            double population,
            double beta,
            double sigma,
            double gamma,
            double mu,
            double waning,
            double seasonality,
            double lockdownStart,
            double lockdownEnd,
            double reduction,
            double end,
            boolean byEvents,
            boolean asEquations) {
        static Epidemic draw(long seed) {
            SplittableRandom random = new SplittableRandom(seed);
            double gamma = random.nextDouble(0.1, 0.6);
            double start = random.nextDouble(2, 10);
            double length = random.nextDouble(60, 500);
            double mu = random.nextInt(3) == 0 ? 0 : 1 / random.nextDouble(3000, 26000);
            // With births too, seasonal forcing makes the waves chaotic, and no two solvers agree for long.
            double seasonality = mu == 0 ? random.nextDouble(0.2) : 0;
            return new Epidemic(
                    random.nextInt(1, 3),
                    random.nextBoolean() ? 1 : 1e6,
                    gamma * random.nextDouble(1.8, 6),
                    random.nextBoolean() ? 0 : random.nextDouble(0.2, 2),
                    gamma,
                    mu,
                    random.nextInt(4) == 0 ? 1e-4 : 0,
                    seasonality,
                    start,
                    start + length,
                    random.nextInt(4) == 0 ? 0 : random.nextDouble(0.12),
                    mu == 0 ? 4 * length : 12000,
                    random.nextBoolean(),
                    random.nextBoolean());
        }

        double mixing(int a, int b) {
            return groups == 1 ? 1 : a == b ? 0.7 + 0.2 * a : 0.2;
        }

        String yaml() {
            Map<String, String> rates = new LinkedHashMap<>();
            rates.put("S[g] -> " + (sigma > 0 ? "E[g]" : "I[g]"), "force[g] * S[g]");
            rates.put("E[g] -> I[g]", "sigma * E[g]");
            rates.put("I[g] -> R[g]", "gamma * I[g]");
            rates.put("R[g] -> S[g]", "waning * R[g]");
            rates.put("-> S[g]", "mu * N");
            List.of("S", "E", "I", "R").forEach(name -> rates.put(name + "[g] ->", "mu * " + name + "[g]"));
            StringBuilder dynamics = new StringBuilder(asEquations ? "  equations:\n" : "  flows:\n");
            if (asEquations) {
                for (String name : List.of("S[g]", "E[g]", "I[g]", "R[g]")) {
                    dynamics.append("    " + name + ": 0");
                    rates.forEach((flow, rate) -> dynamics.append(
                            flow.startsWith(name) ? " - " + rate : flow.endsWith(name) ? " + " + rate : ""));
                    dynamics.append("\n");
                }
            } else {
                rates.forEach((flow, rate) ->
                        dynamics.append("    f" + dynamics.length() + "[g]: " + flow + " @ " + rate + "\n"));
            }
            return """
                    time: {end: %s, every: %s}
                    outputs: ["I[1]"]
                    model:
                      strata: {g: %s}
                      compartments: {"S[g]": 0.99998 * N, "E[g]": 1e-5 * N * (sigma > 0), "I[g]": 1e-5 * N, "R[g]": 0}
                      parameters: {N: %s, beta: %s, sigma: %s, gamma: %s, mu: %s, waning: %s, a: %s, t1: %s, t2: %s, low: %s, k: 1, "C[g, g]": %s}
                      define:
                        force[g]: %s * beta * (1 + a * cos(2 * pi * t / 365)) * sum(h in g, C[g, h] * I[h]) / N
                      events: %s
                    """.formatted(
                                    end,
                                    end / INTERVALS,
                                    groups,
                                    population,
                                    beta,
                                    sigma,
                                    gamma,
                                    mu,
                                    waning,
                                    seasonality,
                                    lockdownStart,
                                    lockdownEnd,
                                    reduction,
                                    groups == 1 ? "1" : "[[0.7, 0.2], [0.2, 0.9]]",
                                    byEvents ? "k" : "if(t1 < t < t2, low, 1)",
                                    byEvents ? "[{at: t1, set: {k: low}}, {at: t2, set: {k: 1}}]" : "[]")
                    + dynamics;
        }
    }

    /** The same model in fractions. The state holds S, log E, log I and R of each group. */
    private record OnLogarithms(Epidemic m, double contacts) implements FirstOrderDifferentialEquations {
        @Override
        public int getDimension() {
            return 4 * m.groups;
        }

        @Override
        public void computeDerivatives(double t, double[] y, double[] dy) {
            double beta = contacts * m.beta * (1 + m.seasonality * Math.cos(2 * Math.PI * t / 365));
            for (int s = 0; s < y.length; s += 4) {
                int entry = m.sigma > 0 ? s + 1 : s + 2;
                double force = 0;
                double perHead = 0;
                for (int b = 0; b < m.groups; b++) {
                    force += beta * m.mixing(s / 4, b) * Math.exp(y[4 * b + 2]);
                    perHead += beta == 0 ? 0 : beta * m.mixing(s / 4, b) * Math.exp(y[4 * b + 2] - y[entry]) * y[s];
                }
                dy[s] = m.mu - (force + m.mu) * y[s] + m.waning * y[s + 3];
                dy[s + 1] = m.sigma > 0 ? -m.sigma - m.mu : 0;
                dy[s + 2] = (m.sigma > 0 ? m.sigma * Math.exp(y[s + 1] - y[s + 2]) : 0) - m.gamma - m.mu;
                dy[entry] += perHead;
                dy[s + 3] = m.gamma * Math.exp(y[s + 2]) - (m.mu + m.waning) * y[s + 3];
            }
        }
    }

    /** Returns log I of the first group at each output time. */
    private static Map<Double, Double> reference(Epidemic m, List<Double> times) {
        double[] y = new double[4 * m.groups];
        Arrays.setAll(y, i -> i % 4 == 0 ? 0.99998 : i % 4 == 3 ? 0 : Math.log(1e-5));
        Map<Double, Double> logs = new TreeMap<>();
        double now = 0;
        for (double stop : Stream.concat(times.stream().skip(1), Stream.of(m.lockdownStart, m.lockdownEnd))
                .sorted()
                .toList()) {
            if (now == m.lockdownEnd) {
                // Without any contacts E falls far below I, and its logarithm would then jump too fast for the solver.
                for (int s = 0; s < y.length; s += 4) {
                    y[s + 1] = Math.max(y[s + 1], y[s + 2] - 16);
                }
            }
            DormandPrince853Integrator solver = new DormandPrince853Integrator(0, 5, 1e-11, 1e-12);
            solver.setInitialStepSize(1e-9);
            solver.integrate(
                    new OnLogarithms(m, now >= m.lockdownStart && now < m.lockdownEnd ? m.reduction : 1),
                    now,
                    y,
                    stop,
                    y);
            now = stop;
            logs.put(stop, y[2] + Math.log(m.population));
        }
        return logs;
    }

    private static void assertAgreement(Epidemic epidemic, String settings, double tolerance) {
        SweepFixture run = SweepFixture.of(settings + epidemic.yaml());
        List<Double> times = run.sweep().experiment().times().outputs();
        Map<Double, Double> expected = reference(epidemic, times);

        for (double time : times.subList(1, times.size())) {
            double value = run.mean("I[1]", time);
            if (expected.get(time) < Math.log(1e-300)) {
                assertThat(value).as("I at %s in%n%s", time, epidemic.yaml()).isBetween(0.0, 1e-299);
            } else {
                assertThat(Math.log(value))
                        .as("log I at %s in%n%s", time, epidemic.yaml())
                        .isCloseTo(expected.get(time), within(tolerance));
            }
        }
    }

    /** An error of 0.001 in the logarithm moves a wave by about three minutes. */
    @Property(tries = 40, seed = "11", shrinking = ShrinkingMode.OFF)
    void odeAgreesOnTheLogarithms(@ForAll long seed) {
        assertAgreement(Epidemic.draw(seed), "", 1e-3);
    }

    @Property(tries = 8, seed = "12", shrinking = ShrinkingMode.OFF)
    void theStiffMethodAgreesOnTheLogarithms(@ForAll long seed) {
        assertAgreement(Epidemic.draw(seed), "ode: {method: rodas4}\n", 1e-3);
    }

    /** This method is of second order, with a default tolerance that is a hundred times looser. */
    @Property(tries = 6, seed = "13", shrinking = ShrinkingMode.OFF)
    void pdeAgreesOnTheLogarithms(@ForAll long seed) {
        assertAgreement(Epidemic.draw(seed), "engine: pde\nspace: {size: [1]}\npde: {cells: 2}\n", 0.1);
    }
}
