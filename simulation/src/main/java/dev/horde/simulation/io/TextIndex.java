package dev.horde.simulation.io;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * A list of distinct texts that finds the position of a text in constant time. It is a hash table with linear probing
 * over one array of characters, so neither holding a text nor looking up a part of a file makes an object.
 */
public final class TextIndex extends AbstractList<String> implements RandomAccess {
    /** 2^32 divided by the golden ratio. Multiplying by it spreads the hashes of consecutive codes over the table. */
    private static final int FIBONACCI_MULTIPLIER = 0x9e3779b9;

    private char[] characters = new char[64];

    /** Text i has the characters from starts[i] up to starts[i + 1]. */
    private int[] starts = new int[16];

    /** Each slot has a text's hash in its upper half and its position plus 1 in its lower half, or is 0. */
    private long[] slots = new long[32];

    private int size;

    /** Returns the position of a text, which is appended if it is new. */
    public int intern(String text) {
        return intern(text, 0, text.length());
    }

    /** Returns the position of a part of a text, which is appended if it is new. */
    public int intern(String text, int from, int to) {
        int hash = hash(text, from, to);
        int slot = slotOf(hash, text, from, to);
        if (slots[slot] != 0) {
            return (int) slots[slot] - 1;
        }
        int end = starts[size] + to - from;
        if (end > characters.length) {
            characters = Arrays.copyOf(characters, Math.max(end, 2 * characters.length));
        }
        if (size + 1 == starts.length) {
            starts = Arrays.copyOf(starts, 2 * starts.length);
        }
        text.getChars(from, to, characters, starts[size]);
        starts[++size] = end;
        slots[slot] = (long) hash << 32 | size;
        if (2 * size > slots.length) {
            grow();
        }
        return size - 1;
    }

    /** Returns the position of a part of a text, or -1. */
    public int position(String text, int from, int to) {
        return (int) slots[slotOf(hash(text, from, to), text, from, to)] - 1;
    }

    @Override
    public int indexOf(@Nullable Object other) {
        return other instanceof String text ? position(text, 0, text.length()) : -1;
    }

    @Override
    public boolean contains(@Nullable Object other) {
        return indexOf(other) >= 0;
    }

    @Override
    public String get(int position) {
        Objects.checkIndex(position, size);
        return new String(characters, starts[position], starts[position + 1] - starts[position]);
    }

    @Override
    public int size() {
        return size;
    }

    /** Returns the slot that has the text, or else the empty slot where it belongs. */
    private int slotOf(int hash, String text, int from, int to) {
        int slot = firstSlot(hash);
        while (slots[slot] != 0 && !((int) (slots[slot] >> 32) == hash && has((int) slots[slot] - 1, text, from, to))) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private boolean has(int position, String text, int from, int to) {
        int start = starts[position];
        if (starts[position + 1] - start != to - from) {
            return false;
        }
        for (int i = from; i < to; i++) {
            if (characters[start + i - from] != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    private int firstSlot(int hash) {
        return hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
    }

    private static int hash(String text, int from, int to) {
        int hash = 0;
        for (int i = from; i < to; i++) {
            hash = (Integer.rotateLeft(hash, 5) ^ text.charAt(i)) * FIBONACCI_MULTIPLIER;
        }
        return hash;
    }

    private void grow() {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long entry : old) {
            if (entry != 0) {
                int slot = firstSlot((int) (entry >> 32));
                while (slots[slot] != 0) {
                    slot = (slot + 1) & (slots.length - 1);
                }
                slots[slot] = entry;
            }
        }
    }
}
