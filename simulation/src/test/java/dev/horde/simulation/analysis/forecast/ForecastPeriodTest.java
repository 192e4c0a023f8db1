package dev.horde.simulation.analysis.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.YamlReader;
import java.time.LocalDate;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForecastPeriodTest {
    private static final LocalDate REFERENCE = LocalDate.of(2026, 1, 17);

    private static MappingNode apply(List<LocalDate> targets, String yaml) {
        MappingNode written = YamlReader.read(new Source("test", yaml), new DiagnosticCollector())
                .mapping("keys");
        return new ForecastPeriod(REFERENCE, targets, targets.isEmpty() ? OptionalInt.empty() : OptionalInt.of(7))
                .applyTo(written);
    }

    private static List<String> outputs(MappingNode file) {
        return file.section("time").require("at", "").items().stream()
                .map(date -> date.scalar("a date").text())
                .toList();
    }

    @Test
    void theRunFollowsTheReferenceDateInTheModelsUnit() {
        MappingNode file = apply(
                List.of(),
                "time: {start: 2020-01-01, end: 9, every: 1, unit: week}\ndata: a.csv\nforecast: {history: 2, lag: 1, ahead: 1}");

        assertThat(outputs(file)).containsExactly("2026-01-03", "2026-01-10", "2026-01-17", "2026-01-24");
        assertThat(file.section("time").require("start", "").describe()).contains("2026-01-03");
        assertThat(file.section("data").require("until", "").describe()).contains("2026-01-10");
    }

    @Test
    void theOutputsAreInStepWithAHubsTargets() {
        List<LocalDate> targets = List.of(LocalDate.of(2026, 1, 16), LocalDate.of(2026, 1, 23));
        String sweep = "time: {start: 2026-01-05, end: 2026-02-01, every: 1}\n";

        assertThat(outputs(apply(targets, sweep))).containsExactly("2026-01-09", "2026-01-16", "2026-01-23");
        assertThat(outputs(apply(targets, sweep + "metrics: {top: peak(I)}"))).endsWith("2026-01-30");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            time: {end: 9, every: 1}                                     ; needs a calendar
            time: {start: 2026-02-01, end: 9, every: 1}                  ; after the data that a forecast for 2026-01-17 may use
            time: {start: 2026-01-01, end: 9, every: 1}                  ; not after the reference date
            time: {start: 2026-01-01, end: 90, every: 1.5}               ; a whole number of days apart
            {time: {start: 2026-01-01}, forecast: {history: 2025-10-01}} ; a length of time, not a date
            """)
    void timesThatCannotMakeAForecastAreRefused(String yaml, String message) {
        assertThatThrownBy(() -> apply(List.of(), yaml)).hasMessageContaining(message);
    }
}
