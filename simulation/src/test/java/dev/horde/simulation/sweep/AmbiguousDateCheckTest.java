package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks that text that may be a date gets a warning where it is a time, and nowhere else. */
class AmbiguousDateCheckTest {
    private static final String AT = "events: [{at: d, set: {X: 0}}]";

    private static List<String> warnings(String d, String model, String keys) {
        String yaml = "model: {compartments: {X: 1}, parameters: {d: %s}, %s}\n%s\n".formatted(d, model, keys);
        return SweepReader.parse("test", yaml + (keys.startsWith("time") ? "" : "time: {end: 3000}"))
                .warnings();
    }

    @ParameterizedTest
    @CsvSource({
        "23/11/20, 0.104545",
        "3/23/20, 0.00652174",
        "2020-11, 2009",
        "2020/11, 183.636",
        "11/2020, 0.00544554",
        "23/11, 2.09091",
        "23-11, 12",
        "1665-11-12, 1642"
    })
    void theWarningGivesTheValueThatWasTaken(String date, String value) {
        assertThat(warnings(date, AT, ""))
                .singleElement()
                .asString()
                .contains("'" + date + "' looks like a date", "the time " + value + ".");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1    | events: [{at: [5, DATE + 14], set: {X: 0}}]                        | ''
            1    | events: [{when: X > 0 and t > DATE, set: {X: 0}}]                  | ''
            1    | flows: {f: "X -> @ X * if(t<DATE,1,0)"}                            | ''
            DATE | flows: {f: "X -> @ X * pulse(d, 2)"}                               | ''
            DATE | flows: {f: X -> @ X / (1 + exp((t - d) / 3))}                      | ''
            DATE | define: {on: day > lifted, lifted: d + 60, day: t + 1}             | ''
            DATE | define: {}                                                         | metrics: {m: peak_time(X) < d}
            1    | define: {}                                                         | time: {end: DATE}
            1    | define: {}                                                         | time: {end: 3000, at: [DATE]}
            1    | define: {on: t > d}                                                | set: {d: DATE}
            1    | define: {on: t > d}                                                | cases: {late: {d: DATE}}
            1    | define: {on: t > d}                                                | sweep: {d: {from: 0, to: DATE, count: 2}}
            1    | define: {on: t > d}                                                | uncertain: {d: "normal(DATE, 1)"}
            """)
    void everyUseAsATimeIsFound(String d, String model, String keys) {
        for (String date : List.of("23/11/20", "2020-11")) {
            assertThat(warnings(d.replace("DATE", date), model.replace("DATE", date), keys.replace("DATE", date)))
                    .singleElement()
                    .asString()
                    .contains("'" + date + "' looks like a date");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1/7/52", "1/70/365", "1/12", "1/7/24", "23/11/20", "2000-10"})
    void aRateGetsNone(String rate) {
        String model = "flows: {f: 'X -> @ if(t < 5, d, %s) * X * exp(-d * t)'}, define: {late: t > 1 / d}";
        assertThat(warnings(rate, model.formatted(rate), "")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "30/24/60",
                "5/24/60",
                "8/24",
                "1/12",
                "6/12",
                "3/2",
                "30-7",
                "90/365",
                "3/12*365",
                "23 / 11 / 20"
            })
    void ordinaryArithmeticInATimeGetsNone(String time) {
        assertThat(warnings(time, AT, "time: {end: " + time + "}")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"set: {d: 5}", "sweep: {d: [5, 6]}"})
    void aValueThatIsReplacedGetsNone(String keys) {
        assertThat(warnings("23/11/20", AT, keys)).isEmpty();
    }
}
