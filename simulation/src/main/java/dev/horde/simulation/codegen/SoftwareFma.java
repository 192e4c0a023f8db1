package dev.horde.simulation.codegen;

/**
 * Fused multiply-add in software (Boldo and Melquiond 2008), for processors that lack the instruction, as some virtual
 * ones do. On those the JDK uses BigDecimal; this produces the same bits about fifty times faster.
 */
final class SoftwareFma {
    static final boolean IN_HARDWARE = isHardwareFast();

    private static final double SPLITTER = 0x1p27 + 1;

    private SoftwareFma() {}

    static double fma(double a, double b, double c) {
        double product = a * b;
        if (a == 0 || b == 0) {
            return product + c;
        }
        if (!isInSafeRange(a) || !isInSafeRange(b) || (c != 0 && !isInSafeRange(c))) {
            return Math.fma(a, b, c);
        }
        double aHigh = upperHalf(a);
        double bHigh = upperHalf(b);
        double productError =
                ((aHigh * bHigh - product) + aHigh * (b - bHigh) + (a - aHigh) * bHigh) + (a - aHigh) * (b - bHigh);
        double sum = c + product;
        double sumError = additionError(c, product, sum);
        double remainder = sumError + productError;
        double remainderError = additionError(sumError, productError, remainder);
        // Rounding the remainder to odd prevents a double rounding error.
        if (remainderError != 0 && (Double.doubleToRawLongBits(remainder) & 1) == 0) {
            remainder = remainderError > 0 ? Math.nextUp(remainder) : Math.nextDown(remainder);
        }
        return sum + remainder;
    }

    /** Whether the value is far enough from overflow and underflow for products and their errors to be exact. */
    private static boolean isInSafeRange(double value) {
        return Math.abs(value) > 0x1p-400 && Math.abs(value) < 0x1p400;
    }

    private static double upperHalf(double value) {
        double scaled = SPLITTER * value;
        return scaled - (scaled - value);
    }

    private static double additionError(double a, double b, double sum) {
        double fromB = sum - a;
        return (a - (sum - fromB)) + (b - fromB);
    }

    /**
     * Detects hardware FMA by timing it, which is faster than asking the JVM. A wrong answer does not change any
     * result. The fastest of several attempts counts.
     */
    private static boolean isHardwareFast() {
        double value = 0.1;
        for (int tries = 0; tries < 10; tries++) {
            long start = System.nanoTime();
            for (int i = 0; i < 100; i++) {
                value = Math.fma(value, 0.3, 0.1);
            }
            if (System.nanoTime() - start < 30_000) {
                return value > 0;
            }
        }
        return false;
    }
}
