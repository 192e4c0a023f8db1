package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.model.space.Region;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests input files in the encodings and layouts in which people and their programs save them. */
class InputFormatsTest {
    private static final String SWEEP = "# Grippe à l'école\nmodel:\n  compartments: {Sé: 1}\ntime: {end: 1}\n";

    @TempDir
    Path folder;

    private Sweep read(String sweep, String table) throws IOException {
        Files.writeString(folder.resolve("t.csv"), table.replace("/", "\r\n").replace(">", "\t"));
        return SweepReader.read(
                Files.writeString(folder.resolve("s.yaml"), sweep + "\ntime: {end: 1}"), Overrides.NONE);
    }

    private Sweep design(String table) throws IOException {
        return read("model: {compartments: {X: 1}, parameters: {a: 1, b: 1}}\ndesign: {rows: t.csv}", table);
    }

    private double[] parameters(String key, String table) throws IOException {
        return read(
                        "model:\n  strata: {age: [young, old]}\n  compartments: {X: 1}\n  parameters:\n    " + key
                                + ": t.csv",
                        table)
                .experiment()
                .model()
                .parameterValues();
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, true",
        "UTF-16LE, true",
        "UTF-16BE, true",
        "UTF-16LE, false",
        "UTF-16BE, false",
        "UTF-32LE, true",
        "windows-1252, false"
    })
    void anyEncodingAndLineEndGivesTheSameSweep(String charset, boolean hasByteOrderMark) {
        for (String lineEnd : List.of("\n", "\r\n", "\r")) {
            Sweep sweep = SweepReader.parse(
                    "test",
                    ((hasByteOrderMark ? "\uFEFF" : "") + SWEEP.replace("\n", lineEnd))
                            .getBytes(Charset.forName(charset)));
            assertThat(sweep.text()).isEqualTo(SweepReader.parse("test", SWEEP).text());
            assertThat(sweep.notes()).hasSize(charset.startsWith("windows") ? 1 : 0);
        }
    }

    @Test
    void jsonMayBeIndentedWithTabs() {
        assertThat(SweepReader.parse(
                                "test",
                                "{\n\t\"model\": {\"compartments\": {\"X\": 1e3}},\n\t\"time\": {\"end\": 2}\n}")
                        .experiment()
                        .times()
                        .end())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b/0.5,1250/-2,0.25/",
                "a;b/0,5;1250/-2;0,25",
                "a;b/0,5;1.250/−2;0,25",
                "sep=;/a;b/0,5;1 250/-2;25%",
                "a>b/0,5>1250,0/-2>2,5E-1",
                "Scenarios, second try,/,/a,b/0.5,1250//,/-2,0.25/,/",
                "\"\",\"a\",\"b\"/\"1\",0.5,\"1,250\"/\"2\",-2,0.25",
                "\"a\" \"b\"/\"1\" 0.5 1250/\"2\" -2 0.25",
                "# Ann's runs/        a       b/low   0.5 1250.00/high -2.0    0.25",
                "# made by hand/ a , b ,/ 0.5 , 1250 ,/-2,.25,",
                "\"a\",\"b\"/\"0,5\",\"1250\"/\"-2\",\"0,25\""
            })
    void aDesignIsReadFromEveryCsvDialect(String table) throws IOException {
        Sweep sweep = design(table);
        assertThat(sweep.size()).isEqualTo(2);
        assertThat(sweep.scenario(0).parameters()).isEqualTo(Map.of("a", 0.5, "b", 1250.0));
        assertThat(sweep.scenario(1).parameters()).isEqualTo(Map.of("a", -2.0, "b", 0.25));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a;b/1,250;2       | t.csv:2:1: '1,250' is ambiguous
            a;b/1.250;2       | ambiguous
            a,b/0,5,1,5       | decimal comma
            a,b/1,2/3,x       | t.csv:3:3: expected a number
            a,b/1,2/3         | 1 cell
            a,c/1,2           | 'c' is not a parameter
            1,2/3,4           | no header
            """)
    void anInvalidTableIsRejectedWithItsCause(String table, String words) {
        assertThatThrownBy(() -> design(table))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5,2/3,4",
                "Contacts//;young;old/young;1,5;2/old;3;4/Source: a survey",
                "from,old,young/old,4,3/young,2,1.5",
                "V1,V2/1.5,2/3,4",
                "1.5 2/3 4",
                "\"old\" \"young\"/\"old\" 4 3/\"young\" 2 1.5",
                "     [,1] [,2]/[1,]  1.5    2/[2,]  3.0    4",
                "young,1.5,2/old,3,4",
                ",0,1/0,1.5,2/1,3,4"
            })
    void aMatrixFollowsItsLabels(String table) throws IOException {
        assertThat(parameters("C[age, age]", table)).containsExactly(1.5, 2, 3, 4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5/2",
                "1.5,2",
                "old;young/2;1,5",
                "age,people/old,2/young,1.5",
                "age,N,other/young,1.5,9/old,2,9",
                "\"age\" \"people\"/\"1\" \"old\" 2/\"2\" \"young\" 1.5",
                ",age,N/0,old,2/1,young,1.5",
                "\"x\"/\"old\" 2/\"young\" 1.5",
                "  old young/  2.0   1.5",
                "N/1,5/2"
            })
    void aListFollowsItsLabels(String table) throws IOException {
        assertThat(parameters("N[age]", table)).containsExactly(1.5, 2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        [young, old] | share,people/0.4,100/0.6,200 | 100  | from column 2, 'people'; the numbers in column 1 are not the groups of age
        [young, old] | 0,100/18,200                 | 100  | from column 2; the numbers in column 1
        [young, old] | ,people/0,100/1,200          | 100  | ``
        [0, 18]      | age,N/18.0,200/0.0,100       | 100  | ``
        [0, 18]      | N,age/200,18/100,0           | 100  | ``
        [0, 18]      | people,age/200,18/100,0      | 100  | ``
        2            | age N/2 200/1 100            | 100  | ``
        [young, old] | 100 200                      | 100  | ``
        [young, old] | N/1 100/2 200                | 1100 | ``
        [young, old] | All people/1 100/2 200       | 1100 | taken to separate thousands
        """)
    void aListOfTwoNumericColumnsSaysWhatItIgnores(String groups, String table, double first, String note)
            throws IOException {
        Sweep sweep = read(
                "model:\n  strata: {age: " + groups + "}\n  compartments: {X: 1}\n  parameters:\n    N[age]: t.csv",
                table);
        assertThat(sweep.experiment().model().parameterValues()[0]).isEqualTo(first);
        assertThat(sweep.notes()).hasSize(note.isEmpty() ? 0 : 1).allMatch(said -> said.contains(note));
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                BufferedImage.TYPE_INT_RGB,
                BufferedImage.TYPE_INT_ARGB,
                BufferedImage.TYPE_BYTE_GRAY,
                BufferedImage.TYPE_BYTE_BINARY,
                BufferedImage.TYPE_BYTE_INDEXED
            })
    void aMapHasNorthAtTheTop(int type) throws IOException {
        BufferedImage image = new BufferedImage(4, 2, type);
        IntStream.range(0, 8)
                .forEach(i -> image.setRGB(
                        i % 4, i / 4, i == 1 ? 0xff000000 : type == BufferedImage.TYPE_INT_ARGB ? 0 : 0xffffffff));
        ImageIO.write(image, "png", folder.resolve("m.png").toFile());
        String sweep = "model: {compartments: {X: 1}}\nspace: {size: [8, 8], regions: {house: {map: %s, colour: %s}}}";
        Region house = SweepReader.parse(
                        "again", read(sweep.formatted("m.png", "black"), "").text())
                .experiment()
                .requireSpace()
                .regions()
                .get(0);
        assertThat(List.of(house.contains(3, 7), house.contains(3, 1), house.contains(5, 7)))
                .containsExactly(true, false, false);
        assertThatThrownBy(() -> read(sweep.formatted("m.png", "red"), "")).hasMessageContaining("#ffffff");
        assertThatThrownBy(() -> read(sweep.formatted("n.png", "red"), "")).hasMessageContaining("there is no file");
    }
}
