package dev.horde.simulation.random;

/**
 * The quantile function of the standard normal distribution, to about 1e-13. As in Giles's inverse error function
 * (2011), it is a polynomial in L = -log(4u(1 - u)) near the centre, and in the root of L in the tails. The
 * coefficients are those of Chebyshev interpolants, from the constant term up.
 */
public final class NormalQuantile {
    /** The central form holds for L below this, which is all but 0.1% of the probability. */
    public static final double CENTRAL_LIMIT = 6.25;

    /** The quantile divided by 2u - 1, in powers of L - {@link #CENTRAL_LIMIT} / 2. */
    private static final double[] CENTRAL = {
        2.33862071002657,
        0.33963495870114296,
        -0.008532899176791894,
        -0.001047511569569028,
        0.0002640820479348696,
        -1.96328525805277e-05,
        -1.9310629252046407e-06,
        5.988891120364302e-07,
        -4.1113138156513805e-08,
        -5.815928124465253e-09,
        1.4871864169702673e-09,
        -7.666791431542169e-11,
        -1.8477856476693014e-11,
        3.743571845425577e-12,
        -9.664683807647093e-14,
        -6.011293156534641e-14,
        7.740370316617852e-15,
        2.7112326949703373e-16,
        -1.0683341961172069e-16,
        4.142421410639567e-18
    };

    private static final double TAIL_CENTRE = 4.25;

    /** The magnitude of the quantile, in powers of the root of L less {@link #TAIL_CENTRE}. */
    private static final double[] TAIL = {
        5.787277824612334,
        1.428325318945902,
        0.0010066133465083482,
        -0.0008561652453929195,
        0.00029349211710874595,
        -8.171442283486053e-05,
        2.043590069272907e-05,
        -4.645704560516833e-06,
        8.901102074416316e-07,
        -8.560935540164888e-08,
        -4.251597179973254e-08,
        3.642330990276909e-08,
        -1.714420316253916e-08,
        5.566408228385878e-09,
        -9.675107820779795e-10,
        -1.2488317850164818e-10,
        1.470544733874387e-10,
        -7.331108882583203e-11,
        3.077754579422893e-11,
        -2.5362870491193154e-12,
        -4.309893799154131e-12,
        1.2768234811838568e-12,
        1.3807315635573025e-13,
        -6.673440347331466e-14
    };

    private NormalQuantile() {}

    public static double[] centralCoefficients() {
        return CENTRAL.clone();
    }

    /** The probability must be at least 2^-53 from both 0 and 1, as those of {@link RandomStream#uniform} are. */
    public static double of(double u) {
        double log = -StrictMath.log(4 * u * (1 - u));
        return log < CENTRAL_LIMIT
                ? (2 * u - 1) * polynomial(CENTRAL, log - CENTRAL_LIMIT / 2)
                : Math.copySign(polynomial(TAIL, Math.sqrt(log) - TAIL_CENTRE), u - 0.5);
    }

    private static double polynomial(double[] coefficients, double x) {
        double sum = 0;
        for (int power = coefficients.length - 1; power >= 0; power--) {
            sum = sum * x + coefficients[power];
        }
        return sum;
    }
}
