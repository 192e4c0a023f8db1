package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.SweepFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesTableReaderTest {
    private static final String SWEEP = """
            model:
              strata: {age: [young, old]}
              compartments: {"V[age]": 0}
              inputs:
                doses[age]: {file: doses.csv, time: from, by: group, value: per_day, outside: hold%s}
              equations: {"V[age]": "doses[age]"}
            time: {start: 2026-11-01, end: 2026-11-21, every: 10}
            """;

    @TempDir
    Path folder;

    private Sweep read(String table, String moreKeys) throws IOException {
        Files.writeString(folder.resolve("doses.csv"), table.replace("~", "\n"));
        Files.writeString(folder.resolve("sweep.yaml"), SWEEP.formatted(moreKeys));
        return SweepReader.read(folder.resolve("sweep.yaml"), Overrides.NONE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "from,group,per_day~20261101,young,0~20261101,old,2.5~20261116,old,10~20261119,young,1",
                "from,group,per_day~46327,young,0~46327,old,2.5~46342,old,10~46345,young,1",
                "from,group,per_day~2026-11-01,young,0~2026-11-01,old,2.5~2026-11-16,old,10~2026-11-19,young,1",
                "group,per_day,from~young,1,18~old,10,15~Total,12.5,0~old,2.5,0~young,0,0",
                "\uFEFFDoses given~~From;Group;Per_day\r~01.11.2026;Young;0\r~01.11.2026;Old;2,5\r~16.11.2026;Old;10\r~19.11.2026;Young;1\r~",
                "from\tgroup\tper_day~11/1/2026\tyoung\t0~11/1/2026\told\t2.5~11/16/2026\told\t10~11/19/2026\tyoung\t1",
                "\"\",\"from\",\"group\",\"per_day\"~\"1\",2026-11-01 00:00:00,\"young\",0~\"2\",2026-11-01 00:00:00,\"old\",2.5~\"3\",2026-11-16 00:00:00,\"old\",1e+01~\"4\",2026-11-19 00:00:00,\"young\",1"
            })
    void readsATableAsPeopleSaveIt(String table) throws IOException {
        Sweep sweep = read(table, "");
        for (Sweep either : List.of(sweep, SweepReader.parse("as run", sweep.text()))) {
            SweepFixture run = SweepFixture.of(either, 1);
            assertThat(run.mean("V[young]", 20)).isCloseTo(2, within(1e-9));
            assertThat(run.mean("V[old]", 20)).isCloseTo(15 * 2.5 + 5 * 10, within(1e-9));
        }
    }

    @Test
    void theSweepAsRunKeepsDatesWhenItsStartIsChanged() throws IOException {
        String text = read("from,group,per_day~2026-11-01,old,0~2026-11-16,old,1", ", missing: 0")
                .text();
        SweepFixture run = SweepFixture.of(text.replace("2026-11-01", "2026-11-11"));
        assertThat(run.mean("V[old]", 10)).isCloseTo(5, within(1e-9));
        assertThat(run.mean("V[young]", 10)).isZero();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "2026-11-08,old,NA | doses.csv:4: | doses[old] at 2026-11-08 has no value",
                "2026-11-08,old, | doses.csv:4: | has no value",
                ",old,3 | doses.csv:4: | no time under 'from'",
                "2026-11-01,old,3 | doses.csv:4: | doses[old] is given twice at 2026-11-01; the first is on line 3",
                "2026-11-08,olde,3 | doses.csv:4: | 'olde' is not a group of age",
                "2026-11-31,old,3 | doses.csv:4: | is not a day of the calendar",
                "2026-W46,old,3 | doses.csv:4: | is a week",
                "2026-11-08 14:30,old,3 | doses.csv:4: | has a time of day"
            })
    void namesTheRowThatIsWrong(String row, String place, String message) {
        assertThatThrownBy(() -> read("from,group,per_day~2026-11-01,young,1~2026-11-01,old,1~" + row, ""))
                .hasMessageContaining(place)
                .hasMessageContaining(message);
    }

    @Test
    void refusesAGroupWithoutRows() {
        assertThatThrownBy(() -> read("from,group,per_day~2026-11-01,old,1", ""))
                .hasMessageContaining("has no row for doses[young]");
    }

    @Test
    void warnsOfARowThatARegularSeriesLacks() throws IOException {
        String rows = IntStream.rangeClosed(10, 25)
                .filter(day -> day != 14)
                .mapToObj(day -> "~2026-11-" + day + ",old,1")
                .collect(Collectors.joining());
        assertThat(read("from,group,per_day" + rows, ", missing: 0").warnings())
                .singleElement()
                .asString()
                .contains("doses.csv:6: doses[old] has a gap from 2026-11-13 to 2026-11-15");
    }
}
