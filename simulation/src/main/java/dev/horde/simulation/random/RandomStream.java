package dev.horde.simulation.random;

/**
 * The pseudorandom number generator xoshiro256+ (Blackman and Vigna 2021). Only the upper 52 bits of its output are
 * used. Kernels run the same generator in each lane. Logarithms come from StrictMath, because the results of Math
 * differ between processors.
 */
public final class RandomStream {
    /** The purpose of the numbers that drive a member's dynamics. */
    public static final long DYNAMICS = purpose("dynamics");

    /** Above this shape, round-off spoils the test for a gamma variate, whose skewness is then too small to matter. */
    public static final double MAX_GAMMA_SHAPE = 1e12;

    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

    private long s0;
    private long s1;
    private long s2;
    private long s3;

    public static long purpose(String name) {
        long hash = 0;
        for (int i = 0; i < name.length(); i++) {
            hash = mix(hash + GOLDEN_GAMMA + name.charAt(i));
        }
        return hash;
    }

    /**
     * Seeds the generator for one stream. The seed and the member determine separate words of the state, so no two
     * members share a state.
     */
    public RandomStream start(long seed, long member, long purpose) {
        long family = mix(seed + GOLDEN_GAMMA) ^ purpose;
        s0 = mix(mix(family) + GOLDEN_GAMMA * member);
        s1 = mix(s0 + family);
        s2 = mix(s1 + GOLDEN_GAMMA);
        s3 = mix(s2 + GOLDEN_GAMMA);
        return this;
    }

    /** The output function of SplitMix64 (Steele, Lea and Flood 2014). */
    public static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** Returns one of the four 64-bit words of the state. */
    public long stateWord(int index) {
        return index == 0 ? s0 : index == 1 ? s1 : index == 2 ? s2 : s3;
    }

    /** Returns a uniform variate strictly between 0 and 1. */
    public double uniform() {
        long bits = s0 + s3;
        long shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = Long.rotateLeft(s3, 45);
        return ((double) (bits >>> 12) + 0.5) * 0x1p-52;
    }

    /** Returns a uniform integer from 0 to bound - 1. */
    public int uniformInt(int bound) {
        return (int) (uniform() * bound);
    }

    public double exponential() {
        return -StrictMath.log(uniform());
    }

    /** Returns a standard normal variate, by Marsaglia's polar method. */
    public double normal() {
        while (true) {
            double x = 2 * uniform() - 1;
            double y = 2 * uniform() - 1;
            double square = x * x + y * y;
            if (square < 1) {
                return x * Math.sqrt(-2 * StrictMath.log(square) / square);
            }
        }
    }

    /**
     * Returns the logarithm of a gamma variate of scale 1 (Marsaglia and Tsang 2000). For a small shape, the variate
     * itself would underflow.
     */
    public double logGamma(double shape) {
        if (shape < 1) {
            return logGamma(shape + 1) - exponential() / shape;
        }
        double d = shape - 1.0 / 3;
        while (true) {
            double x = normal();
            double root = 1 + x / Math.sqrt(9 * d);
            double v = root * root * root;
            if (v > 0 && -exponential() < 0.5 * x * x + d * (1 - v + StrictMath.log(v))) {
                return StrictMath.log(d * v);
            }
        }
    }

    /** Returns a gamma variate of mean 1, whose variance is 1 / shape. It is NaN unless the shape is above 0. */
    public double unitGamma(double shape) {
        if (shape > MAX_GAMMA_SHAPE) {
            return 1 + normal() / Math.sqrt(shape);
        }
        return shape > 0 ? StrictMath.exp(logGamma(shape)) / shape : Double.NaN;
    }
}
