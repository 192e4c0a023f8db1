package dev.horde.benchmarks;

import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.apache.commons.math3.ode.sampling.FixedStepHandler;
import org.apache.commons.math3.ode.sampling.StepNormalizer;
import org.apache.commons.math3.ode.sampling.StepNormalizerBounds;

/**
 * A baseline that solves the model of speed-ode.yaml with Commons Math. The arguments are either a number of members to
 * time, or pairs of r and a for which it prints the outputs.
 */
public final class CommonsMathBaseline {
    private record Sir(double r, double a) implements FirstOrderDifferentialEquations {
        @Override
        public int getDimension() {
            return 3;
        }

        @Override
        public void computeDerivatives(double t, double[] y, double[] derivative) {
            derivative[0] = -r * y[0] * y[1];
            derivative[2] = a * y[1];
            derivative[1] = -derivative[0] - derivative[2];
        }
    }

    private final double[] outputs = new double[93];
    private final DormandPrince54Integrator integrator = new DormandPrince54Integrator(1e-12, 30, 1e-9, 1e-6);

    private CommonsMathBaseline() {
        integrator.addStepHandler(new StepNormalizer(
                1,
                new FixedStepHandler() {
                    @Override
                    public void init(double start, double[] y, double end) {}

                    @Override
                    public void handleStep(double t, double[] y, double[] derivative, boolean last) {
                        System.arraycopy(y, 0, outputs, 3 * (int) Math.round(t), 3);
                    }
                },
                StepNormalizerBounds.BOTH));
    }

    private double[] solve(double r, double a) {
        integrator.integrate(new Sir(r, a), 0, new double[] {762, 1, 0}, 30, new double[3]);
        return outputs;
    }

    private double rate(int members) {
        SplittableRandom random = new SplittableRandom(1);
        long start = System.nanoTime();
        for (int i = 0; i < members; i++) {
            solve(random.nextDouble(0.0015, 0.003), random.nextDouble(0.3, 0.6));
        }
        return members * 1e9 / (System.nanoTime() - start);
    }

    public static void main(String[] args) {
        CommonsMathBaseline solver = new CommonsMathBaseline();
        if (args.length == 1) {
            int members = Integer.parseInt(args[0]);
            // The first round warms up the JIT compiler.
            System.out.println("members_per_second=" + Math.max(solver.rate(members), solver.rate(members)));
        }
        for (int i = 0; i + 1 < args.length; i += 2) {
            System.out.println(
                    DoubleStream.of(solver.solve(Double.parseDouble(args[i]), Double.parseDouble(args[i + 1])))
                            .mapToObj(Double::toString)
                            .collect(Collectors.joining(" ")));
        }
    }
}
