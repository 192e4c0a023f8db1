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
    private static final List<Op> REIMPLEMENTED = List.of(Op.EXP, Op.EXPM1, Op.LOG, Op.LOG1P, Op.POW, Op.QUICK_POW);

    private static final double[] EDGE_CASES = {
        0, 1, -1, 0.5, -2.5, 1e300, 1e-310, Double.POSITIVE_INFINITY, Double.NaN, 3
    };

    /** A kernel of random assignments between registers, large enough to be split into many segments. */
    private record RandomKernel(
            RegisterLayout layout, List<Expr> variables, List<Expr> values, Kernel kernel, long seed) {
        static RandomKernel of(long seed, List<Op> ops) {
            SplittableRandom random = new SplittableRandom(seed);
            RegisterLayout layout = new RegisterLayout(LANES);
            List<Expr> variables = layout.registers(12);
            List<Expr> pool = new ArrayList<>(variables);
            pool.add(Expr.of(1.5));
            for (int i = random.nextInt(600); i > 0; i--) {
                Op op = ops.get(random.nextInt(ops.size()));
                pool.add(Expr.apply(
                        op,
                        Stream.generate(() -> pool.get(random.nextInt(pool.size())))
                                .limit(op.arity())
                                .toArray(Expr[]::new)));
            }
            List<Expr> values = variables.stream()
                    .map(register -> pool.get(
                            random.nextBoolean() ? random.nextInt(pool.size()) : pool.size() - 1 - random.nextInt(12)))
                    .toList();
            return new RandomKernel(
                    layout,
                    variables,
                    values,
                    new KernelBuilder(layout).set(variables, values).compile(),
                    seed);
        }

        RegisterFile registers() {
            SplittableRandom random = new SplittableRandom(seed);
            RegisterFile registers = layout.newRegisterFile();
            Arrays.setAll(
                    registers.reals,
                    i -> random.nextInt(8) == 0
                            ? EDGE_CASES[random.nextInt(EDGE_CASES.length)]
                            : random.nextDouble(-3, 3));
            return registers;
        }
    }

    @Test
    void testsRunTheVectorForm() {
        assertThat(VectorSupport.forced() && VectorSupport.enabled()).isTrue();
    }

    @Property(tries = 60, seed = "1")
    void vectorAndScalarCodeGiveTheSameBits(@ForAll long seed) {
        RandomKernel sample = RandomKernel.of(seed, OPS);
        RegisterFile together = sample.registers();
        RegisterFile singly = sample.registers();
        sample.kernel.runLanes(together, LANES);
        IntStream.range(0, LANES).forEach(lane -> sample.kernel.runLane(singly, lane));
        assertThat(together.reals).isEqualTo(singly.reals);
    }

    @Property(tries = 60, seed = "2")
    void compiledCodeMatchesTheInterpreterOnTheOldRegisterValues(@ForAll long seed) {
        RandomKernel sample = RandomKernel.of(
                seed,
                OPS.stream()
                        .filter(op -> !REIMPLEMENTED.contains(op) && op != Op.FLOOR)
                        .toList());
        RegisterFile before = sample.registers();
        RegisterFile after = sample.registers();
        sample.kernel.runLane(after, 3);
        double[] expected =
                new Evaluator(sample.values).evaluate(register -> before.reals[sample.layout.offsetOf(register) + 3]);
        assertThat(sample.variables.stream()
                        .mapToDouble(register -> after.reals[sample.layout.offsetOf(register) + 3])
                        .toArray())
                .isEqualTo(expected);
    }

    private static DoubleBinaryOperator compiled(Op op) {
        RegisterLayout layout = new RegisterLayout(1);
        List<Expr> variables = layout.registers(3);
        Kernel kernel = new KernelBuilder(layout)
                .set(
                        variables.get(2),
                        Expr.apply(op, variables.subList(0, op.arity()).toArray(Expr[]::new)))
                .compile();
        RegisterFile registers = layout.newRegisterFile();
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
        DoubleBinaryOperator expm1 = compiled(Op.EXPM1);
        DoubleBinaryOperator log1p = compiled(Op.LOG1P);
        DoubleBinaryOperator floor = compiled(Op.FLOOR);
        DoubleBinaryOperator pow = compiled(Op.QUICK_POW);
        SplittableRandom random = new SplittableRandom(1);
        DoubleStream.concat(
                        DoubleStream.of(EDGE_CASES),
                        random.doubles(30_000)
                                .map(u -> u < 0.3
                                        ? Double.longBitsToDouble(random.nextLong())
                                        : u < 0.6 ? random.nextDouble(-750, 750) : random.nextDouble(-1, 2)))
                .forEach(x -> {
                    assertWithinUlps(exp.applyAsDouble(x, 0), StrictMath.exp(x), 2);
                    assertWithinUlps(log.applyAsDouble(x, 0), StrictMath.log(x), 2);
                    assertWithinUlps(expm1.applyAsDouble(x, 0), StrictMath.expm1(x), 8);
                    assertWithinUlps(log1p.applyAsDouble(x, 0), StrictMath.log1p(x), 3);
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
    void lanesDrawTheSameNumbersAsARandomStream() {
        RegisterLayout layout = new RegisterLayout(LANES);
        VectorXoshiro256Plus random = new VectorXoshiro256Plus(layout);
        Expr register = layout.register();
        KernelBuilder builder = new KernelBuilder(layout);
        Kernel kernel =
                builder.set(register, random.uniforms(builder, 1).get(0)).compile();
        RegisterFile registers = layout.newRegisterFile();
        RandomStream stream = new RandomStream().start(1, 2, 3);
        random.load(stream, registers, 5);
        for (int i = 0; i < 20; i++) {
            kernel.runLanes(registers, LANES);
            assertThat(registers.reals[layout.offsetOf(register) + 5]).isEqualTo(stream.uniform());
        }
    }

    @Test
    void aKernelChecksTheBoundsOfItsArrayArguments() {
        Kernel kernel = new KernelBuilder(RegisterLayout.forArrays())
                .set(Expr.arrayElement(0, 9), Expr.ONE)
                .compile();
        RegisterFile registers = RegisterFile.forArrays(1, new double[0]);
        registers.arrays[0] = new double[16];
        assertThatThrownBy(() -> kernel.runRange(registers, 0, 8))
                .isInstanceOf(IndexOutOfBoundsException.class)
                .hasMessageContaining("cannot run lanes");
    }
}
