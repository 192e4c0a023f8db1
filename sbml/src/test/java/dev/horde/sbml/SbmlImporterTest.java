package dev.horde.sbml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SbmlImporterTest {
    private static final String DECAY = """
        <?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
          <model id="decay">
            <listOfCompartments><compartment id="cell" size="2"/></listOfCompartments>
            <listOfSpecies><species id="X" compartment="cell" initialConcentration="50"/></listOfSpecies>
            <listOfParameters><parameter id="t" value="1"/></listOfParameters>
            <listOfReactions>
              <reaction id="loss" reversible="false">
                <listOfReactants><speciesReference species="X"/></listOfReactants>
                <kineticLaw>
                  <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>cell</ci><ci>k</ci><ci>t</ci><ci>X</ci></apply></math>
                  <listOfParameters><parameter id="k" value="0.5"/></listOfParameters>
                </kineticLaw>
              </reaction>
            </listOfReactions>
          </model>
        </sbml>
        """;
    private static final String TIME = "time: {end: 2, at: [2]}\n";

    @TempDir
    Path folder;

    private SbmlFixture solve(String xml, String rest) throws IOException, InterruptedException {
        return SbmlFixture.of(Files.writeString(folder.resolve("model.xml"), xml), TIME + rest);
    }

    @Test
    void aSpeciesNameMeansWhatItDoesInSbml() throws Exception {
        assertThat(solve(DECAY, "").means("X")).containsExactly(new double[] {50 / Math.E}, within(1e-6));
        SbmlFixture solved = solve(DECAY, "outputs: [amount(X), concentration(X)]");
        assertThat(solved.means("amount(X)")).containsExactly(new double[] {100 / Math.E}, within(1e-6));
        assertThat(solved.means("concentration(X)")).containsExactly(new double[] {50 / Math.E}, within(1e-6));
    }

    @Test
    void localParametersSizesAndInitialValuesCanBeSet() throws Exception {
        assertThat(solve(DECAY, "set: {loss_k: 0.25, t_: 4, cell: 3, X_initial: 10}\noutputs: [amount(X)]")
                        .means("amount(X)"))
                .containsExactly(new double[] {30 * Math.exp(-2)}, within(1e-6));
    }

    @Test
    void exactSimulationCountsAmounts() throws Exception {
        double survives = 1 / Math.E;
        // The sd of 4,000 members has a standard error of 1.1%.
        assertThat(solve(DECAY, "engine: ssa\nmembers: 4000\noutputs: [amount(X)]")
                        .series("amount(X)", ScenarioStatistics.Measure.SD)[0])
                .isCloseTo(Math.sqrt(100 * survives * (1 - survives)), withinPercentage(4.5));
    }

    @Test
    void aDelayReadsTheStartingValueOrAnEarlierTimeBeforeTheStart() throws Exception {
        String delayed =
                "<apply><csymbol definitionURL=\"http://www.sbml.org/sbml/symbols/delay\"/>%s<cn>2</cn></apply>";
        assertThat(solve(DECAY.replace("<ci>X</ci>", delayed.formatted("<ci>X</ci>")), "")
                        .means("X"))
                .containsExactly(new double[] {0}, within(1e-9));
        String time = "<csymbol definitionURL=\"http://www.sbml.org/sbml/symbols/time\"/>";
        assertThat(solve(DECAY.replace("<ci>X</ci>", delayed.formatted(time)), "")
                        .means("X"))
                .containsExactly(new double[] {51}, within(1e-9));
    }

    @Test
    void utf16ReadsLikeUtf8() throws Exception {
        Path model = Files.writeString(
                folder.resolve("wide.sbml"),
                DECAY.replace("UTF-8", "UTF-16").replace("\n", "\r\n"),
                StandardCharsets.UTF_16);
        assertThat(SbmlFixture.of(model, TIME).means("X"))
                .containsExactly(solve(DECAY, "").means("X"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        reversible="false" | fast="true"                                                                     | model.xml:8:7: Horde does not support fast reactions
        <ci>X</ci>         | <apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay"/></apply> | delay takes a value and a time
        <listOfReactions>  | <listOfRules><algebraicRule/></listOfRules><listOfReactions>                    | does not support algebraic rules
        level="2"          | level="3" xmlns:f="http://www.sbml.org/sbml/level3/version1/fbc/version2"       | the SBML package 'fbc'
        level="2"          | level="1"                                                                       | levels 2 and 3
        <ci>X</ci>         | <ci>Y</ci>                                                                      | 'Y' is used here
        <ci>X</ci>         | <ci>loss</ci>                                                                   | depends on itself
        <ci>X</ci>         | <apply><ci>f</ci><ci>X</ci></apply>                                             | no function 'f'
        <ci>X</ci>         | <apply><sin/></apply>                                                           | no 'sin' of 0 arguments
        value="0.5"        | name="k"                                                                        | 'k' has no value
        value="0.5"        | value="0,5"                                                                     | '0,5' is not a number
        </model>           | <model>                                                                         | not valid SBML
        """)
    void unsupportedOrInvalidInputIsRejectedWithItsReason(String part, String other, String words) {
        assertThatThrownBy(() -> solve(DECAY.replace(part, other), ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <ci>X</ci>         | <cn>abc</cn>                            | model.xml:11:108: this is not valid SBML: 'abc' is not a number
            <ci>X</ci>         | <cn type="integer">1.5</cn>             | '1.5' is not a number of the type integer
            <ci>X</ci>         | <cn type="e-notation">INF<sep/>1</cn>   | is not a number of the type e-notation
            <ci>X</ci>         | <ci/>                                   | this <ci> is empty
            <ci>X</ci>         | <csymbol definitionURL="x">y</csymbol>  | it has no symbol 'x'
            <ci>X</ci>         | <gradient/>                             | an element that SBML's MathML does not have
            1998/Math/MathML   | other                                   | <math> lacks xmlns
            id="X"             | id="cell"                               | the id 'cell' is used twice
            id="X"             | id="1 X"                                | the id '1 X' is not a letter
            species="X"        | name="X"                                | does not name its species
            version="4"        | version="x"                             | 'x', is not a whole number
            size="2"           | size="2" size="3"                       | <compartment> has the attribute size twice
            size="2"           | a:size="2"                              | no xmlns:a declares the prefix 'a'
            </sbml>            | <notes>                                 | the file ends before its <sbml> is complete
            """)
    void aBrokenFileIsRefusedInPlainWords(String part, String other, String words) {
        assertThatThrownBy(() -> solve(DECAY.replace(part, other), ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            listOfReactants>   | listOfReactant>                           | did you mean 'listOfReactants'?
            speciesReference   | specieReference                           | <specieReference> cannot stand in <listOfReactants>
            </listOfReactions> | </listOfReactions><reaction id="r"/>      | <reaction> cannot stand in <model>
            </listOfReactions> | </listOfReactions><listOfReactions/>      | <model> has a second <listOfReactions>
            <listOfReactions>  | <listOfRules><assigmentRule/></listOfRules><listOfReactions> | did you mean 'assignmentRule'?
            </kineticLaw>      | <listOfLocalParameters><localParameter id="k"/></listOfLocalParameters></kineticLaw> | in level 2, <listOfLocalParameters> cannot stand
            </kineticLaw>      | </kineticLaw><kineticLaw/>                | a second <kineticLaw>
            <listOfReactants>  | <listOfReactants xmlns="">                | not in SBML's namespace
            species="X"        | species="X" stoichiometery="2"            | did you mean 'stoichiometry'?
            id="X"             | id="X" boundarycondition="true"           | did you mean 'boundaryCondition'?
            size="2"           | volume="2"                                | has no attribute 'volume'
            species="X"        | species="X" denominator="2"               | has no attribute 'denominator'
            species="X"        | species="X" stoich="2"                    | did you mean 'stoichiometry'?
            id="X"             | id="X" boundary="true"                    | did you mean 'boundaryCondition'?
            </listOfReactants> | </listOfReactants><listOfModifiers><listOfProducts><speciesReference species="X"/></listOfProducts></listOfModifiers> | <listOfProducts> cannot stand in <listOfModifiers>
            <listOfReactions>  | <listOfUnitDefinitions><rateRule variable="k"/></listOfUnitDefinitions><listOfReactions> | <rateRule> cannot stand in <listOfUnitDefinitions>
            <listOfReactions>  | <listOfConstraints><constraint><rateRule variable="k"/></constraint></listOfConstraints><listOfReactions> | <rateRule> cannot stand in <constraint>
            <listOfReactions>  | <extras><group><rateRule variable="k"/></group></extras><listOfReactions> | <extras> cannot stand in <model>
            </listOfReactants> | <input species="X"/></listOfReactants>    | <input> cannot stand in <listOfReactants>
            </math>            | <cn>3</cn></math>                         | this <math> must hold 1 element
            </math>            | * 3</math>                                | this <math> must hold 1 element
            """)
    void whatTheParserWouldDropIsRefused(String part, String other, String words) {
        assertThatThrownBy(() -> solve(DECAY.replace(part, other), ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <ci>t</ci>         | <cn type="e-notation">2.0</cn><cn>0.5d</cn>
            <ci>t</ci>         | <cn type="e-notation">4e1</cn><cn type="e-notation">25e-3</cn>
            <listOfReactions>  | <listOfConstraints><constraint><math><true/></math></constraint></listOfConstraints><listOfReactions>
            id="X"             | id="X" colour="red" charge="1"
            <listOfReactions>  | <listOfReactions/><listOfReactions>
            </kineticLaw>      | <listOfLocalParameters/></kineticLaw>
            </listOfReactants> | </listOfReactants><listOfProduct/>
            id="X"             | id="X" comment="from a paper" content="a"
            </listOfCompartments> | <compartment id="b" site="lung" volume="1"/></listOfCompartments>
            <listOfReactions>  | <description>decay</description><annotations><a>x</a></annotations><listOfReactions>
            <listOfReactions>  | <unitDefinition id="day"><listOfUnits><unit kind="second"/></listOfUnits></unitDefinition><listOfReactions>
            <kineticLaw>       | <kineticLaw/><kineticLaw>
            </listOfReactants> | </listOfReactants><listOfModifiers><speciesReference species="X"/></listOfModifiers>
            </listOfParameters> | </listOfParameters><listOfParameters><parameter id="u" value="3"/></listOfParameters>
            <listOfReactions>  | <tool:view xmlns:tool="urn:tool"><zoom/></tool:view><listOfReactions>
            """)
    void aFaultThatChangesNothingIsAccepted(String part, String other) throws Exception {
        assertThat(solve(DECAY.replace(part, other), "").means("X"))
                .containsExactly(new double[] {50 / Math.E}, within(1e-6));
    }

    @Test
    void aFormulaAttributeStandsInForMathThatHasNoNamespace() throws Exception {
        String xml = DECAY.replace("<kineticLaw>", "<kineticLaw formula=\"cell * k * X\">")
                .replaceFirst("<math [^>]*>", "<math>");
        assertThat(solve(xml, "").means("X")).containsExactly(new double[] {50 / Math.E}, within(1e-6));
    }

    /** The first is what COPASI can write into a level 2 file: a level 3 layout with an annotation of its own. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                """
        <annotation>
          <layout:listOfLayouts xmlns:layout="http://www.sbml.org/sbml/level3/version1/layout/version1">
            <layout:layout layout:id="drawing">
              <annotation>
                <render:listOfRenderInformation xmlns:render="http://projects.eml.org/bcb/sbml/render/level2"/>
              </annotation>
            </layout:layout>
          </layout:listOfLayouts>
        </annotation>
        """,
                """
        <listOfLayouts xmlns="http://www.sbml.org/sbml/level3/version1/layout/version1">
          <layout id="X"><dimensions size="large"/></layout>
        </listOfLayouts>
        """,
                "<notes><p>S & I,&nbsp;if R < 1<br></p></notes>",
                "<annotation><undeclared:tag/><![CDATA[</annotation>]]></annotation><annotation/>",
                "<!-- <notes> -->"
            })
    void whatOnlyDescribesOrDrawsTheModelIsIgnored(String oddity) throws Exception {
        assertThat(solve(DECAY.replace("<listOfCompartments>", oddity + "<listOfCompartments>"), "")
                        .means("X"))
                .containsExactly(new double[] {50 / Math.E}, within(1e-6));
    }

    @Test
    void anIntegerMayHaveMoreThan32Bits() throws Exception {
        String one = "<apply><divide/><cn type=\"integer\">8000000000</cn><cn>8e9</cn></apply>";
        assertThat(solve(DECAY.replace("<ci>t</ci>", one), "").means("X"))
                .containsExactly(new double[] {50 / Math.E}, within(1e-6));
    }

    @Test
    void anExternalEntityCannotReadAFile() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret.txt"), "hidden_words");
        String xml = DECAY.replace("<sbml ", "<!DOCTYPE sbml [<!ENTITY s SYSTEM \"" + secret.toUri() + "\">]>\n<sbml ")
                .replace("<ci>X</ci>", "<ci>&s;</ci>");
        assertThatThrownBy(() -> solve(xml, ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("reads no XML entities")
                .hasMessageNotContaining("hidden_words");
    }

    @Test
    void exponentialFunctionExpansionHitsALimit() {
        String functions = IntStream.range(0, 60)
                .mapToObj(i -> "<functionDefinition id=\"f" + i
                        + "\"><math xmlns=\"http://www.w3.org/1998/Math/MathML\">"
                        + "<lambda><bvar><ci>x</ci></bvar><apply><plus/>"
                        + (i == 0 ? "<ci>x</ci>" : "<apply><ci>f" + (i - 1) + "</ci><ci>x</ci></apply>").repeat(2)
                        + "</apply></lambda></math></functionDefinition>")
                .collect(Collectors.joining());
        String xml = DECAY.replace(
                        "<listOfCompartments>",
                        "<listOfFunctionDefinitions>" + functions + "</listOfFunctionDefinitions><listOfCompartments>")
                .replace("<ci>X</ci>", "<apply><ci>f59</ci><ci>X</ci></apply>");
        assertThatThrownBy(() -> solve(xml, ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("over the limit");
    }
}
