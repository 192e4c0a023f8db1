package dev.horde.simulation.codegen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class KernelTest {
    private static final int LANES = 16;
    private static final List<Op> OPS =
            Stream.of(Op.values()).filter(Op::isNumeric).toList();
    /** Kernels have their own implementations of these, which differ from StrictMath in the last bits. */
    private static final List<Op> OWN = List.of(Op.EXP, Op.LOG, Op.POW, Op.QUICK_POW);

    private static final double[] AWKWARD = {0, 1, -1, 0.5, -2.5, 1e300, 1e-310, Double.POSITIVE_INFINITY, Double.NaN, 3
    };

    /** A kernel of random assignments between registers, large enough to be split into many segments. */
    private record Trial(RegisterLayout layout, List<Expr> rows, List<Expr> values, Kernel kernel, long seed) {
        static Trial of(long seed, List<Op> ops) {
            SplittableRandom random = new SplittableRandom(seed);
            RegisterLayout layout = new RegisterLayout(LANES);
            List<Expr> rows = layout.rows(12);
            List<Expr> pool = new ArrayList<>(rows);
            pool.add(Expr.of(1.5));
            for (int i = random.nextInt(600); i > 0; i--) {
                Op op = ops.get(random.nextInt(ops.size()));
                pool.add(Expr.apply(
                        op,
                        Stream.generate(() -> pool.get(random.nextInt(pool.size())))
                                .limit(op.arity())
                                .toArray(Expr[]::new)));
            }
            List<Expr> values = rows.stream()
                    .map(row -> pool.get(
                            random.nextBoolean() ? random.nextInt(pool.size()) : pool.size() - 1 - random.nextInt(12)))
                    .toList();
            return new Trial(
                    layout,
                    rows,
                    values,
                    new KernelBuilder(layout).set(rows, values).compile(),
                    seed);
        }

        RegisterFile registers() {
            SplittableRandom random = new SplittableRandom(seed);
            RegisterFile registers = layout.newFrame();
            Arrays.setAll(
                    registers.reals,
                    i -> random.nextInt(8) == 0 ? AWKWARD[random.nextInt(AWKWARD.length)] : random.nextDouble(-3, 3));
            return registers;
        }
    }

    @Test
    void testsRunTheVectorForm() {
        assertThat(VectorSupport.forced() && VectorSupport.enabled()).isTrue();
    }

    @Property(tries = 60, seed = "1")
    void vectorAndPlainCodeGiveTheSameBits(@ForAll long seed) {
        Trial trial = Trial.of(seed, OPS);
        RegisterFile together = trial.registers();
        RegisterFile singly = trial.registers();
        trial.kernel.runLanes(together, LANES);
        IntStream.range(0, LANES).forEach(lane -> trial.kernel.runLane(singly, lane));
        assertThat(together.reals).isEqualTo(singly.reals);
    }

    @Property(tries = 60, seed = "2")
    void compiledCodeGivesWhatTheInterpreterDoesFromTheOldRows(@ForAll long seed) {
        Trial trial = Trial.of(
                seed,
                OPS.stream().filter(op -> !OWN.contains(op) && op != Op.FLOOR).toList());
        RegisterFile before = trial.registers();
        RegisterFile after = trial.registers();
        trial.kernel.runLane(after, 3);
        double[] expected = new Evaluator(trial.values).evaluate(row -> before.reals[trial.layout.at(row) + 3]);
        assertThat(trial.rows.stream()
                        .mapToDouble(row -> after.reals[trial.layout.at(row) + 3])
                        .toArray())
                .isEqualTo(expected);
    }

    private static DoubleBinaryOperator compiled(Op op) {
        RegisterLayout layout = new RegisterLayout(1);
        List<Expr> rows = layout.rows(3);
        Kernel kernel = new KernelBuilder(layout)
                .set(rows.get(2), Expr.apply(op, rows.subList(0, op.arity()).toArray(Expr[]::new)))
                .compile();
        RegisterFile registers = layout.newFrame();
        return (a, b) -> {
            registers.reals[0] = a;
            registers.reals[1] = b;
            kernel.runLane(registers, 0);
            return registers.reals[2];
        };
    }

    private static void assertWithinUlps(double actual, double expected, double ulps) {
        if (Double.isFinite(expected)) {
            assertThat(actual).isCloseTo(expected, within(ulps * Math.ulp(expected)));
        } else {
            assertThat(Double.valueOf(actual)).isEqualTo(Double.valueOf(expected));
        }
    }

    @Test
    void elementaryFunctionsAgreeWithStrictMath() {
        DoubleBinaryOperator exp = compiled(Op.EXP);
        DoubleBinaryOperator log = compiled(Op.LOG);
        DoubleBinaryOperator floor = compiled(Op.FLOOR);
        DoubleBinaryOperator pow = compiled(Op.QUICK_POW);
        SplittableRandom random = new SplittableRandom(1);
        DoubleStream.concat(
                        DoubleStream.of(AWKWARD),
                        random.doubles(30_000)
                                .map(u -> u < 0.3
                                        ? Double.longBitsToDouble(random.nextLong())
                                        : u < 0.6 ? random.nextDouble(-750, 750) : random.nextDouble(-1, 2)))
                .forEach(x -> {
                    assertWithinUlps(exp.applyAsDouble(x, 0), StrictMath.exp(x), 2);
                    assertWithinUlps(log.applyAsDouble(x, 0), StrictMath.log(x), 2);
                    assertWithinUlps(floor.applyAsDouble(x, 0), StrictMath.floor(x), 0);
                });
        DoubleStream.of(0, 0.3, 762, -2, 1e-9)
                .forEach(x -> DoubleStream.of(0, 1, 2, 3, -1, 1.2)
                        .forEach(y -> assertWithinUlps(pow.applyAsDouble(x, y), StrictMath.pow(x, y), 100)));
    }

    @Test
    void fusedMultiplyAddWithoutHardwareGivesTheSameBits() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 500_000; i++) {
            // Short significands and near cancellation produce ties, which would expose double rounding.
            double a = i % 2 == 0
                    ? random.nextDouble(-4, 4)
                    : 1 + Math.scalb((double) random.nextInt(-9, 9), -random.nextInt(20, 53));
            double b = i % 2 == 0
                    ? random.nextDouble(-4, 4)
                    : 1 + Math.scalb((double) random.nextInt(-9, 9), -random.nextInt(20, 53));
            double c = i % 3 == 0 ? -a * b : Math.scalb((double) random.nextInt(-9, 9), random.nextInt(-110, 56));
            if (SoftwareFma.fma(a, b, c) != Math.fma(a, b, c)) {
                throw new AssertionError(a + " * " + b + " + " + c);
            }
        }
    }

    @Test
    void lanesDrawWhatAStreamDoes() {
        RegisterLayout layout = new RegisterLayout(LANES);
        VectorXoshiro256Plus random = new VectorXoshiro256Plus(layout);
        Expr row = layout.row();
        KernelBuilder builder = new KernelBuilder(layout);
        Kernel kernel = builder.set(row, random.uniforms(builder, 1).get(0)).compile();
        RegisterFile registers = layout.newFrame();
        RandomStream stream = new RandomStream().start(1, 2, 3);
        random.load(stream, registers, 5);
        for (int i = 0; i < 20; i++) {
            kernel.runLanes(registers, LANES);
            assertThat(registers.reals[layout.at(row) + 5]).isEqualTo(stream.uniform());
        }
    }

    @Test
    void aKernelRefusesToRunPastItsBanks() {
        Kernel kernel = new KernelBuilder(RegisterLayout.ofBanks())
                .set(Expr.banked(0, 9), Expr.ONE)
                .compile();
        RegisterFile registers = RegisterFile.ofBanks(1, new double[0]);
        registers.banks[0] = new double[16];
        assertThatThrownBy(() -> kernel.runRange(registers, 0, 8))
                .isInstanceOf(IndexOutOfBoundsException.class)
                .hasMessageContaining("cannot run lanes");
    }
}
