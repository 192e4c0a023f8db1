package dev.horde.simulation.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.math.PiecewiseCubic.Extrapolation;
import dev.horde.simulation.math.PiecewiseCubic.Interpolation;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.function.StepFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PiecewiseCubicTest {
    private static final double[] TIMES = {0, 1, 3, 6};
    private static final double[] VALUES = {2, 8, 1, 5};

    @Property(tries = 100, seed = "1")
    void agreesWithCommonsMath(@ForAll long seed, @ForAll Interpolation between) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] x = random.doubles(random.nextInt(3, 40), -50, 50).sorted().toArray();
        double[] y = random.ints(x.length, -2, 3).asDoubleStream().toArray();
        UnivariateFunction expected = switch (between) {
            case STEP -> new StepFunction(x, y);
            case LINEAR -> new LinearInterpolator().interpolate(x, y);
            case SPLINE -> new SplineInterpolator().interpolate(x, y);
        };
        PiecewiseCubic curve = new PiecewiseCubic(x, y, between, Extrapolation.HOLD, 0);
        DoubleStream.concat(DoubleStream.of(x), random.doubles(50, x[0], x[x.length - 1]))
                .forEach(time -> assertThat(curve.valueAt(time)).isCloseTo(expected.value(time), within(1e-7)));
    }

    @ParameterizedTest
    @CsvSource({
        "STEP, HOLD, -1, 2",
        "STEP, ZERO, -1, 0",
        "STEP, ZERO, 9, 5",
        "LINEAR, HOLD, 9, 5",
        "LINEAR, ZERO, 6, 5",
        "LINEAR, ZERO, 6.001, 0",
        "SPLINE, ZERO, -0.001, 0",
        "STEP, REPEAT, 7.9, 5",
        "STEP, REPEAT, 8, 2",
        "STEP, REPEAT, -7, 8",
        "LINEAR, REPEAT, 807, 3.5"
    })
    void extrapolates(Interpolation between, Extrapolation outside, double time, double expected) {
        assertThat(new PiecewiseCubic(TIMES, VALUES, between, outside, 8).valueAt(time))
                .isCloseTo(expected, within(1e-12));
    }

    @Test
    void aSplineHasCornersOnlyAtItsEnds() {
        PiecewiseCubic.Piece piece = new PiecewiseCubic.Piece();
        PiecewiseCubic spline = new PiecewiseCubic(TIMES, VALUES, Interpolation.SPLINE, Extrapolation.ZERO, 0);
        spline.find(-1, -1, piece);
        assertThat(piece.nextCorner).isZero();
        spline.find(0.5, 0.5, piece);
        assertThat(List.of(piece.end, piece.nextCorner)).containsExactly(1.0, 6.0);
    }

    @Test
    void equalStepsAreOnePiece() {
        PiecewiseCubic.Piece piece = new PiecewiseCubic.Piece();
        new PiecewiseCubic(TIMES, new double[] {2, 2, 2, 5}, Interpolation.STEP, Extrapolation.HOLD, 0)
                .find(0, 0, piece);
        assertThat(piece.end).isEqualTo(6);
    }

    @Property(tries = 500, seed = "1")
    void aLineThatFallsToZeroDoesNotPassIt(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] x = random.doubles(2, 1000, 1010).sorted().toArray();
        PiecewiseCubic.Piece piece = new PiecewiseCubic.Piece();
        new PiecewiseCubic(x, new double[] {random.nextDouble(1e9), 0}, Interpolation.LINEAR, Extrapolation.HOLD, 0)
                .find(Math.nextDown(x[0]), x[0], piece);
        assertThat(piece.coefficients[0] + (x[1] - piece.origin) * piece.coefficients[1])
                .isNotNegative();
    }
}
