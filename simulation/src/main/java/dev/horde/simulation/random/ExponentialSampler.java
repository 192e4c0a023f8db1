package dev.horde.simulation.random;

/** Samples the standard exponential distribution by the ziggurat method of Marsaglia and Tsang (2000). */
public final class ExponentialSampler {
    private static final int LAYERS = 256;
    /** Where the tail begins. */
    private static final double TAIL = 7.69711747013105;

    /** The width of each layer, from the base up. The base is as wide as it would be with its tail folded in. */
    private static final double[] WIDTHS = new double[LAYERS + 1];
    /** The density at each of those widths. */
    private static final double[] HEIGHTS = new double[LAYERS + 1];

    static {
        double area = (TAIL + 1) * StrictMath.exp(-TAIL);
        WIDTHS[0] = TAIL + 1;
        WIDTHS[1] = TAIL;
        HEIGHTS[1] = StrictMath.exp(-TAIL);
        for (int layer = 2; layer < LAYERS; layer++) {
            HEIGHTS[layer] = HEIGHTS[layer - 1] + area / WIDTHS[layer - 1];
            WIDTHS[layer] = -StrictMath.log(HEIGHTS[layer]);
        }
        HEIGHTS[LAYERS] = 1;
    }

    private ExponentialSampler() {}

    public static double draw(RandomStream random) {
        while (true) {
            double scaled = random.uniform() * LAYERS;
            int layer = (int) scaled;
            double x = (scaled - layer) * WIDTHS[layer];
            if (x < WIDTHS[layer + 1]) {
                return x;
            }
            if (layer == 0) {
                return TAIL + random.exponential();
            }
            if (HEIGHTS[layer] + random.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < StrictMath.exp(-x)) {
                return x;
            }
        }
    }
}
