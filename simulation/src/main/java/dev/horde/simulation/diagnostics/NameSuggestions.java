package dev.horde.simulation.diagnostics;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Spelling suggestions for a misspelt name, based on edit distance. */
public final class NameSuggestions {
    private static final int MAX_LISTED = 20;
    private static final int MAX_WORD_LENGTH = 60;

    /** Among more words than this, which are mostly codes, the nearest is slow to find and seldom the one meant. */
    private static final int MAX_COMPARED = 100_000;

    private NameSuggestions() {}

    /** Returns "did you mean ...?" if a known word is similar, and otherwise a list of the known words. */
    public static String suggest(String word, Collection<String> known) {
        return didYouMean(word, known)
                .orElseGet(() -> known.isEmpty() ? "declare it first" : "use one of: " + list(known));
    }

    public static Optional<String> didYouMean(String word, Collection<String> known) {
        if (word.length() > MAX_WORD_LENGTH || known.size() > MAX_COMPARED) {
            return Optional.empty();
        }
        int maxDistance = (word.length() + 1) / 3;
        return known.stream()
                .filter(k ->
                        Math.abs(k.length() - word.length()) <= maxDistance && editDistance(word, k) <= maxDistance)
                .min(Comparator.comparingInt(k -> editDistance(word, k)))
                .map(k -> "did you mean '" + k + "'?");
    }

    public static String list(Collection<String> words) {
        return words.stream().limit(MAX_LISTED).collect(Collectors.joining(", "))
                + (words.size() > MAX_LISTED ? ", ..." : "");
    }

    /** The edit distance between two words, ignoring case. Swapping two adjacent letters counts as one edit. */
    private static int editDistance(String first, String second) {
        char[] a = first.toLowerCase(Locale.ROOT).toCharArray();
        char[] b = second.toLowerCase(Locale.ROOT).toCharArray();
        int[][] d = new int[a.length + 1][b.length + 1];
        for (int i = 0; i <= a.length; i++) {
            for (int j = 0; j <= b.length; j++) {
                if (i == 0 || j == 0) {
                    d[i][j] = i + j;
                    continue;
                }
                int substitution = d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                d[i][j] = Math.min(substitution, 1 + Math.min(d[i - 1][j], d[i][j - 1]));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                    d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
                }
            }
        }
        return d[a.length][b.length];
    }
}
