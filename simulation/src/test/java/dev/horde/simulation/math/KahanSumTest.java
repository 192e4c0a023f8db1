package dev.horde.simulation.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class KahanSumTest {
    /** For terms of one sign, the error is at most two units in the last place, however many there are. */
    @Property(tries = 200, seed = "1")
    void isCloseToTheExactSum(@ForAll List<@DoubleRange(min = 0, max = 1e9) Double> terms) {
        double exact = terms.stream()
                .map(BigDecimal::new)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .doubleValue();
        assertThat(KahanSum.of(terms.stream().mapToDouble(Double::doubleValue)))
                .isCloseTo(exact, within(2 * Math.ulp(exact)));
    }

    @Test
    void keepsTermsThatAPlainSumLoses() {
        assertThat(KahanSum.of(new double[] {0x1p53, 1, 1, 1, 1})).isEqualTo(0x1p53 + 4);
    }

    @Test
    void infinityAndNanPropagate() {
        double infinity = Double.POSITIVE_INFINITY;
        assertThat(KahanSum.of(new double[] {1, infinity, 1})).isEqualTo(infinity);
        assertThat(KahanSum.of(new double[] {infinity, -infinity})).isNaN();
        assertThat(KahanSum.of(new double[] {1, Double.NaN})).isNaN();
    }
}
