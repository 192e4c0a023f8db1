package dev.horde.simulation.language;

import java.util.Arrays;

/**
 * The bytes of a {@link LongTable}'s rows. The format is stored, and must not change.
 *
 * <p>Integers are unsigned LEB128: seven bits in a byte, the lowest first. A row starts with the number of combinations
 * that were skipped before it, unless the table has every combination. Its value follows. A decimal m / 10^k, with the
 * smallest k up to 14 that gives the same double, is the integer 16 z + k, where z is 2 m, or -2 m - 1 if m is negative.
 * Any other value is the integer 15 and then the eight bytes of the double, the lowest first.
 */
final class PackedRows {
    private static final double[] POWERS_OF_TEN = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14
    };
    private static final int NOT_DECIMAL = 15;

    /** Below this, m is exact as a double, and the decimal is no longer than the double's own bytes. */
    private static final double MAX_MANTISSA = 1e15;

    private static final int MAX_ROW_BYTES = 18;

    private final long combinations;
    private final long[] offsets;
    private final double[] values;
    private byte[] bytes;
    private int at;

    private PackedRows(byte[] bytes, long combinations, long[] offsets, double[] values) {
        this.bytes = bytes;
        this.combinations = combinations;
        this.offsets = offsets;
        this.values = values;
    }

    static byte[] pack(long combinations, long[] offsets, double[] values) {
        PackedRows out = new PackedRows(new byte[4 * offsets.length + MAX_ROW_BYTES], combinations, offsets, values);
        for (int row = 0; row < offsets.length; row++) {
            out.writeRow(row);
        }
        return Arrays.copyOf(out.bytes, out.at);
    }

    /** Fills the arrays, and returns whether the bytes were exactly that many valid rows. */
    static boolean unpack(byte[] bytes, long combinations, long[] offsets, double[] values) {
        PackedRows in = new PackedRows(bytes, combinations, offsets, values);
        for (int row = 0; row < offsets.length; row++) {
            if (!in.readRow(row)) {
                return false;
            }
        }
        return in.at == bytes.length;
    }

    private void writeRow(int row) {
        if (at + MAX_ROW_BYTES > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        if (offsets.length < combinations) {
            writeInteger(offsets[row] - firstPossibleOffset(row));
        }
        writeValue(values[row]);
    }

    private boolean readRow(int row) {
        long first = firstPossibleOffset(row);
        long skipped = offsets.length < combinations ? readInteger() : 0;
        offsets[row] = first + skipped;
        values[row] = readValue();
        return skipped >= 0 && skipped < combinations - first && !Double.isNaN(values[row]);
    }

    private long firstPossibleOffset(int row) {
        return row == 0 ? 0 : offsets[row - 1] + 1;
    }

    private void writeValue(double value) {
        for (int k = 0; k < POWERS_OF_TEN.length && Math.abs(value) * POWERS_OF_TEN[k] < MAX_MANTISSA; k++) {
            double mantissa = Math.rint(value * POWERS_OF_TEN[k]);
            if (mantissa / POWERS_OF_TEN[k] == value) {
                long m = (long) mantissa;
                writeInteger(((m << 1) ^ (m >> 63)) << 4 | k);
                return;
            }
        }
        writeInteger(NOT_DECIMAL);
        long bits = Double.doubleToLongBits(value);
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            bytes[at++] = (byte) (bits >>> shift);
        }
    }

    /** Returns NaN if the bytes are not a value. */
    private double readValue() {
        long code = readInteger();
        if (code >= 0 && (code & 15) != NOT_DECIMAL) {
            long z = code >>> 4;
            return (double) ((z >>> 1) ^ -(z & 1)) / POWERS_OF_TEN[(int) (code & 15)];
        }
        if (code != NOT_DECIMAL || at + Long.BYTES > bytes.length) {
            return Double.NaN;
        }
        long bits = 0;
        for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
            bits |= (bytes[at++] & 0xffL) << shift;
        }
        return Double.longBitsToDouble(bits);
    }

    private void writeInteger(long integer) {
        long rest = integer;
        for (; rest >= 0x80; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at++] = (byte) rest;
    }

    /** Returns -1 if the bytes end first, or the integer has more than 63 bits. */
    private long readInteger() {
        long integer = 0;
        for (int shift = 0; shift < 63 && at < bytes.length; shift += 7) {
            byte next = bytes[at++];
            integer |= (next & 0x7fL) << shift;
            if (next >= 0) {
                return integer;
            }
        }
        return -1;
    }
}
