package dev.horde.simulation.io;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * The long words of {@link PackedText} in a YAML text, and that text with each cut down to its first character. The
 * YAML parser takes several bytes and many steps for each character, so it is given only the shortened text.
 */
final class PackedWords {
    private static final String PREFIX = PackedText.KEY + ": ";
    private static final int MIN_LENGTH = 100;
    private static final int BLOCK_LENGTH = 128;
    private static final boolean[] IS_BASE64 = new boolean[128];

    static {
        for (char digit : "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=".toCharArray()) {
            IS_BASE64[digit] = true;
        }
    }

    private final String text;
    private final String shortened;

    /** Where each word stands in the shortened text. */
    private final List<Integer> starts = new ArrayList<>();

    /** Entry i is the number of characters that were cut before word i. The last entry is that of all words. */
    private final List<Integer> cutBefore = new ArrayList<>(List.of(0));

    private PackedWords(String text, boolean cuts) {
        this.text = text;
        StringBuilder kept = new StringBuilder();
        int copied = 0;
        for (int at = cuts ? text.indexOf(PREFIX) : -1; at >= 0; at = text.indexOf(PREFIX, at)) {
            int start = at + PREFIX.length();
            at = wordEnd(text, start);
            if (at - start >= MIN_LENGTH) {
                kept.append(text, copied, start + 1);
                starts.add(kept.length() - 1);
                cutBefore.add(at - kept.length());
                copied = at;
            }
        }
        shortened =
                copied == 0 ? text : kept.append(text, copied, text.length()).toString();
    }

    static PackedWords in(String text) {
        return new PackedWords(text, true);
    }

    /** Returns a text with nothing cut. */
    static PackedWords none(String text) {
        return new PackedWords(text, false);
    }

    static boolean isLongWord(String text) {
        return text.length() >= MIN_LENGTH && wordEnd(text, 0) == text.length();
    }

    String shortened() {
        return shortened;
    }

    /** Returns the offset in the whole text of an offset in the shortened one. */
    int originalOffset(int offset) {
        return offset + cutBefore.get(wordsBefore(offset));
    }

    /** Whether a range of the shortened text has a word that was cut. */
    boolean isCut(int from, int to) {
        return wordsBefore(to) > wordsBefore(from);
    }

    /** Returns the word that was cut, if a range of the shortened text is nothing else. */
    Optional<String> word(int from, int to) {
        return to == from + 1 && isCut(from, to)
                ? Optional.of(text.substring(originalOffset(from), originalOffset(to)))
                : Optional.empty();
    }

    private int wordsBefore(int offset) {
        int found = Collections.binarySearch(starts, offset);
        return found >= 0 ? found : -found - 1;
    }

    /** The JIT compiler gets to a method that is called for each block much sooner than to one long loop. */
    private static int wordEnd(String text, int start) {
        char[] block = new char[BLOCK_LENGTH];
        int end = start;
        int digits;
        do {
            int length = Math.min(BLOCK_LENGTH, text.length() - end);
            text.getChars(end, end + length, block, 0);
            digits = leadingDigits(block, length);
            end += digits;
        } while (digits == BLOCK_LENGTH);
        return end;
    }

    private static int leadingDigits(char[] block, int length) {
        int digits = 0;
        while (digits < length && block[digits] < IS_BASE64.length && IS_BASE64[block[digits]]) {
            digits++;
        }
        return digits;
    }
}
