package dev.horde.simulation.io.timeseries;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a column says about the time, and the headings by which it is recognised in several languages. */
enum CalendarField {
    /** A whole time: a number, a date, or a week or month with its year. */
    TIME("time|times|t|date|dates|datum|fecha|data|dato|zeit|temps|tiempo|tempo|tijd|tid|period|periode|日付|日期"),
    WEEK("week|weeks|wk|woche|kw|mw|semaine|semana|settimana|vecka|uke|uge|viikko|tydzien|tyden|se|ew|週|周"),
    MONTH("month|months|mon|monat|mois|mes|mese|maand|manad|maned|kuukausi|miesiac|月"),
    DAY("day|days|doy|tag|tage|jour|dia|giorno|dag|paiva|dzien|日"),
    YEAR("year|years|yr|jahr|annee|an|ano|anio|anno|jaar|ar|aar|vuosi|rok|年");

    /** Words that may stand beside a field's name, as in "MMWR week", "Meldewoche" and "week of year". */
    private static final String QUALIFIERS = "(?:iso|mmwr|cdc|epi|epidemiologi(?:cal|que|ca|co|c)|calendar|kalender"
            + "|melde|berichts|sterbe|report(?:ing|ed)?|onset|current|surveillance|number|nummer|numero|num|no|nr|of"
            + "|the|del?|year|jahr|annee|ano|anno|jaar)*";

    private static final Pattern WORD_BOUNDARY = Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final int MAX_HEADING_LENGTH = 60;

    private final Pattern name;
    private final Pattern heading;

    CalendarField(String names) {
        name = Pattern.compile(names);
        heading = Pattern.compile(QUALIFIERS + "(?:" + names + ")" + QUALIFIERS);
    }

    /** Returns the field that a heading names. A heading such as "cases per week" names none. */
    static Optional<CalendarField> of(String heading) {
        String joined = String.join("", words(heading));
        return Stream.of(values())
                .filter(field -> joined.length() <= MAX_HEADING_LENGTH
                        && field.heading.matcher(joined).matches())
                .findFirst();
    }

    /** Whether the heading names this field, or has its name among other words. */
    boolean isMentionedIn(String heading) {
        return of(heading).equals(Optional.of(this)) || words(heading).stream().anyMatch(name.asMatchPredicate());
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the words of a text, in lower case and without accents. */
    static List<String> words(String text) {
        return WORD_BOUNDARY
                .splitAsStream(Normalizer.normalize(text, Normalizer.Form.NFD).replaceAll("\\p{M}", ""))
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }
}
