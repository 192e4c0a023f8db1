package dev.horde.simulation.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.horde.simulation.SweepFixture;
import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class InvalidInputTest {
    private static final String BASE = "model: {compartments: {X: 1}, parameters: {a: 1}}\ntime: {end: 1}\n";
    private static final String SPACE = """
            time: {end: 1}
            model: {compartments: {X: 4, Y: 0}%s}
            space: {size: [10, 10], regions: {all: {rectangle: [[0, 0], [10, 10]]}}%s}
            """;

    @Test
    void showsTheLocationCauseAndHintOfEveryError() {
        assertThat(SweepFixture.invalidInput("""
                model:
                  compartments: {X: 10}
                  parameters: {gamma: 0.5}
                  flows:
                    decay: "X -> @ 2 * gama * X"
                time: {end: 1}
                membres: 10
                """).getMessage()).isEqualTo("""
                test:5:24: 'gama' is not declared [unknown-name]
                  5 |     decay: "X -> @ 2 * gama * X"
                    |                        ^^^^
                  hint: did you mean 'gamma'?

                test:7:1: 'membres' is not a key of a sweep file [unknown-key]
                  7 | membres: 10
                    | ^^^^^^^
                  hint: did you mean 'members'?""");
    }

    /** docs/errors.md has a table row for each code, with lines to add to a small valid sweep. */
    @ParameterizedTest
    @EnumSource(ErrorCode.class)
    void eachCodeHasADocumentedExample(ErrorCode code, @TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("algebraic.xml"), "<sbml level=\"3\"><algebraicRule/></sbml>");
        Matcher row = Pattern.compile("(?m)^\\| `" + code.label() + "` \\|[^|]*\\| `(.*)` \\|$")
                .matcher(Files.readString(Path.of("../docs/errors.md")));
        assertThat(row.find()).isTrue();
        Files.writeString(folder.resolve("empty.csv"), "\n");
        Files.write(folder.resolve("workbook.csv"), new byte[] {'P', 'K', 3, 4});
        String line = row.group(1);
        Path file = Files.writeString(
                folder.resolve("s.yaml"),
                BASE.replaceFirst("(?m)^" + line.substring(0, line.indexOf(':')) + ":.*\\n", "") + line);
        assertThat(catchThrowableOfType(InvalidInputException.class, () -> SweepReader.read(file, Overrides.NONE))
                        .diagnostics())
                .extracting(Diagnostic::code)
                .containsExactly(code);
    }

    static Stream<Arguments> invalidSweeps() {
        String bomb = "l0: &l0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
                + IntStream.range(1, 12)
                        .mapToObj(i -> "l" + i + ": &l" + i + " [" + ("*l" + (i - 1) + ", ").repeat(9) + "]\n")
                        .collect(Collectors.joining());
        return Stream.of(
                Arguments.of("", "'model' is missing"),
                Arguments.of(bomb, "over the limit"),
                Arguments.of("a: " + "[".repeat(5000), "nesting is over the limit"),
                Arguments.of("#".repeat(Limits.FILE_BYTES + 1), "over the limit of 16 MiB"),
                Arguments.of(
                        BASE + "outputs: {y: " + "(".repeat(5000) + "X" + ")".repeat(5000) + "}",
                        "nesting is over the limit"),
                Arguments.of(BASE.replace("end: 1", "end: 1, every: 1e-9"), "output times is over the limit"),
                Arguments.of(BASE + "sweep: {a: {from: 0, to: 1, step: 1e-15}}", "scenarios is over the limit"),
                Arguments.of(BASE + "sweep: {a: {from: 1, to: 0, step: 1}}", "below 0"),
                Arguments.of(BASE + "sweep: {a: [0,5, 1,5]}", "decimal comma"),
                Arguments.of(BASE + "sweep: {X: [1]}", "let it start at a parameter"),
                Arguments.of(BASE + "uncertain: {a: uniform(1, 2)}", "in quotes"),
                Arguments.of(BASE + "uncertain:\n  a: uniform(2, 1)", "low at most high"),
                Arguments.of(BASE + "uncertain:\n  a: uniform(1, 2)\nsweep: {a: [1]}", "also gets values"),
                Arguments.of(BASE + "outputs: [2 X]", "write * to multiply"),
                Arguments.of(BASE + "outputs:\n\t- X", "tab"),
                Arguments.of(BASE + "members: 1.5", "whole"),
                Arguments.of(BASE + "quantiles: [95]", "from 0 to 1"),
                Arguments.of(BASE.replace("X: 1", "X: a") + "engine: ssa\nsweep: {a: [1, 2, 2.5]}", "X starts at 2.5"),
                Arguments.of(
                        BASE.replace("X: 1", "X: a") + "engine: ssa\nmembers: 9\nuncertain:\n  a: uniform(1, 9)",
                        "round(...)"),
                Arguments.of("model: /etc/passwd\ntime: {end: 1}", "cannot name a file"),
                Arguments.of(
                        SPACE.formatted("", ", place: {X: {gaussian: [11, 5], sd: 1}}") + "engine: pde",
                        "outside the area"),
                Arguments.of(
                        SPACE.formatted("", "") + "engine: agents\nagents: {step: 1, barred: {X: all}}",
                        "outside the area or in barred regions"),
                Arguments.of(
                        SPACE.formatted(", flows: {f: 2 X -> Y @ X}", "") + "engine: agents\nagents: {step: 1}",
                        "cannot carry out 'f'"),
                Arguments.of(
                        SPACE.formatted(", flows: {f: X -> Y @ X * Y}", "") + "engine: agents\nagents: {step: 1}",
                        "need a 'radius'"),
                Arguments.of(SPACE.formatted(", flows: {f: X -> Y @ x}", ""), "depends on place"),
                Arguments.of(SPACE.formatted("", "") + "engine: pde\npde: {cells: 50000}", "cells is over the limit"),
                Arguments.of(SPACE.formatted("", "") + "engine: pde\npde: {diffusion: {X: x - 5}}", "negative"),
                Arguments.of(
                        SPACE.formatted("", "") + "engine: pde\noutputs: [\"probe(X, 20, 1)\"]", "outside the area"),
                Arguments.of(BASE + "engine: pde", "needs a 'space'"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("invalidSweeps")
    void namesTheCause(String yaml, String words) {
        assertThat(SweepFixture.invalidInput(yaml).getMessage()).contains(words);
    }

    @Test
    void escapeCharactersInInputAreRemovedFromMessages() {
        assertThat(SweepFixture.invalidInput(BASE + "\"\\e[2J\": 1").getMessage())
                .doesNotContain("\u001b");
    }

    /** A damaged file is either read or rejected as invalid input. No other exception is thrown. */
    @Property(tries = 1500, seed = "1")
    void survivesDamage(@ForAll long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        List<String> names = List.of(
                "boarding-school.yaml",
                "lockdown.yaml",
                "age-groups.yaml",
                "agents/lattice.yaml",
                "pde/manufactured.yaml");
        List<String> words = new ArrayList<>(List.of(
                Files.readString(Path.of("../examples", names.get(random.nextInt(names.size()))))
                        .replaceAll("(?m)^#.*\\n", "")
                        .replace("data/contacts.csv", "1")
                        .split("(?<=[ ,\\n\\[{(])|(?=[,\\n\\]})])", -1)));
        List<String> noise =
                List.of("", "[]", "{}", "-1", "0", "inf", "t", "x", "0/0", "~", "[[1]]", "{a: 1}", "\"", "1e308", "*");
        for (int i = random.nextInt(2); i >= 0; i--) {
            words.set(
                    random.nextInt(words.size()),
                    random.nextBoolean()
                            ? noise.get(random.nextInt(noise.size()))
                            : words.get(random.nextInt(words.size())));
        }
        try {
            assertThat(SweepReader.parse("test", String.join("", words))
                            .scenario(0)
                            .members())
                    .isPositive();
        } catch (InvalidInputException invalidInput) {
            assertThat(invalidInput.getMessage()).contains("hint: ");
        }
    }
}
