package dev.horde.simulation;

import java.util.List;
import java.util.Random;

/** The exact filter of a random walk that starts at 0 and is observed with normal errors at the times 1, 2, ... */
public record KalmanFilter(double logLikelihood, double mean, double variance) {
    /** A value that is NaN is a gap. */
    public static KalmanFilter of(double[] values, double drift, double walkSd, double errorSd) {
        double logLikelihood = 0;
        double mean = 0;
        double variance = 0;
        for (double value : values) {
            mean += drift;
            variance += walkSd * walkSd;
            if (!Double.isNaN(value)) {
                double total = variance + errorSd * errorSd;
                logLikelihood -= (Math.log(2 * Math.PI * total) + (value - mean) * (value - mean) / total) / 2;
                mean += variance / total * (value - mean);
                variance -= variance * variance / total;
            }
        }
        return new KalmanFilter(logLikelihood, mean, variance);
    }

    public static double[] simulate(int times, double drift, double walkSd, double errorSd, Random random) {
        double[] values = new double[times];
        double state = 0;
        for (int i = 0; i < times; i++) {
            state += drift + walkSd * random.nextGaussian();
            values[i] = state + errorSd * random.nextGaussian();
        }
        return values;
    }

    /** A long table with the columns place, time and y, in which the places are numbered from 1. */
    public static String table(List<double[]> series) {
        StringBuilder csv = new StringBuilder("place,time,y\n");
        for (int place = 0; place < series.size(); place++) {
            for (int i = 0; i < series.get(place).length; i++) {
                csv.append(place + 1)
                        .append(',')
                        .append(i + 1)
                        .append(',')
                        .append(series.get(place)[i])
                        .append('\n');
            }
        }
        return csv.toString();
    }
}
