package dev.horde.client.internal;

import dev.horde.schemas.avro.Block;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** Packs blocks into records of limited size. A block that does not fit is split, and continues in the next record. */
final class BlockPacker {
    private static final int MAX_NAME_LENGTH = 1000;

    private final int capacity;
    private final List<List<Block>> parts = new ArrayList<>(List.of(new ArrayList<>()));
    private int used;

    BlockPacker(int capacity) {
        this.capacity = capacity;
    }

    static String truncateName(String name) {
        return name.substring(0, Math.min(MAX_NAME_LENGTH, name.length()));
    }

    /**
     * Adds a block of {@code valueCount} values, each of which consists of {@code numbersPerValue} numbers.
     * {@code slice} creates the part of the block that has a given offset and length.
     */
    void add(int valueCount, int numbersPerValue, String names, BiFunction<Integer, Integer, Block> slice) {
        int valueBytes = Integer.BYTES + 1 + Double.BYTES * numbersPerValue;
        int overhead = 64 + 3 * Math.min(2 * MAX_NAME_LENGTH, names.length()) + 4 * numbersPerValue;
        for (int offset = 0; offset < valueCount; ) {
            if (used + overhead + valueBytes > capacity) {
                parts.add(new ArrayList<>());
                used = 0;
            }
            int length = Math.min(valueCount - offset, (capacity - used - overhead) / valueBytes);
            parts.get(parts.size() - 1).add(slice.apply(offset, length));
            used += overhead + length * valueBytes;
            offset += length;
        }
    }

    List<List<Block>> parts() {
        return parts;
    }
}
