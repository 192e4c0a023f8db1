package dev.horde.simulation.io.timeseries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks tables with spaces between their cells, with several series, and with times across the columns. */
class TableLayoutsTest {
    private static final String JHU = """
        Province/State,Country/Region,Lat,Long,1/30/20,1/31/20,2/1/20
        ,Italy,41.9,12.6,1,2,3
        Reunion,France,-21.1,55.5,4,5,6
        ,France,46.2,2.2,7,8,9
        Ontario,Canada,51.3,-85.3,10,11,12
        Quebec,Canada,52.9,-73.5,13,,15
        ,"Korea, South",35.9,127.8,16,17,18
        """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "## The school's count, from \"the register~\"day\" \"y\" \"away\"~\"1\" 0 100 0~\"2\" 2 116 1",
                "day y~0 100~2 116",
                "day y~0 100 # it's a guess, \"roughly~  # another~1 NA~2 116",
                "  day   y~1   0 100~2   2 116",
                "     state day   y~1 New York   0 100~2 New York   2 116",
                "         state day   y~1 North Dakota   0 100~2 North Dakota   2 116",
                "day   y  z~  0 100  1~  1      2~  2 116  3",
                "# A tibble: 2 x 2~    day     y~  <dbl> <dbl>~1     0   100~2     2   116",
                "\"day\" \"y\" \"note\"~\"1\" 0 100,0 \"a \\\"b\\\", c\"~\"2\" 2 116,0 \"#2\"",
                "\"day\",\"y\"~\"1\",0,100~\"2\",2,116",
                "day\ty~1\t0\t100~2\t2\t116",
                "\"y\"~\"2020-03-01\" 100~\"2020-03-03\" 116",
                "Counts from the school, by day~day y z~0 100 1~1 NA 1~2 116 1",
                "Week 3 of 2020~day, y~0, 100~1, X~2, 116"
            })
    void tablesAsRWritesAndPrintsThemAreRead(String text) {
        assertThat(TableFixture.read("", text).observations()).isEqualTo("0=100 2=116");
    }

    @Test
    void anExtraCellAfterACommaIsNotTakenForARowName() {
        assertThatThrownBy(() -> TableFixture.read("", "day,y~1,2,5~2,3,5")).hasMessageContaining("more cells");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        day,fips,state,y~1,06,CA,1~1,36,NY,2~2,06,CA,3      | 'state' (CA, NY) splits the rows into 2 series
        day,state,y~0,A,1~2,A,1~4,A,1~1,B,2~3,B,2~5,B,2     | 'state' (A, B) may split the rows into 2 series
        quarter,year,y~1,2000,1~2,2000,2~1,2001,3           | 'year' alone, so rows that differ in 'quarter'
        year,biweek,y~2000,1,1~2000,2,2~2001,1,3            | add a column of dates
        day,fips,y,deaths~1,06,1,0~1,36,2,0~2,06,3,1        | 'where: {fips: 06}'
        day,part,code,name,y~1,E,A,Aa,1~1,E,B,Bb,2~1,W,C,Cc,3 | the column 'code' (A, B, C; likewise 'name')
        day,sex,age,y~1,f,0-4,1~1,m,0-4,2~1,f,5+,3~1,m,5+,4 | 'where: {sex: f, age: 0-4}'
        """)
    void theColumnsThatSplitTheRowsAreNamed(String text, String warning) {
        assertThat(TableFixture.read("", text).table().warnings())
                .singleElement()
                .asString()
                .contains(warning);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "day,weekday,y~1,Mon,1~2,Tue,2",
                "day,x,y~1,Mo,1~4,Do,1~8,Mo,1~11,Do,1~15,Mo,1~18,Do,1",
                "t,x,y~1,Jan,1~7,Jul,1~13,Jan,1~19,Jul,1~25,Jan,1~31,Jul,1",
                "day,phase,y~1,open,1~2,open,1~3,shut,1~4,shut,1~5,shut,1~6,open,1",
                "day,z,y~1,0.1,1~1,0.2,2~2,0.3,3~2,0.4,4~3,0.5,5"
            })
    void otherColumnsAreNotTakenForLabels(String text) {
        assertThat(TableFixture.read("", text).table().warnings()).isEmpty();
    }

    @Test
    void whereKeepsTheRowsWithThatText() {
        String text = "fips,day,y~06,1,1~6,1,2~Total,1,3~06,2,4";
        assertThat(TableFixture.read("where: {fips: 06}", text).observations()).isEqualTo("1=1 2=4");
        assertThat(TableFixture.read("where: {fips: Total}", text).observations())
                .isEqualTo("1=3");
        assertThat(TableFixture.read("where: {fips: [6, 06], day: 1}", text).observations())
                .isEqualTo("1=1 1=2");
        assertThatThrownBy(() -> TableFixture.read("where: {fips: Totl}", text))
                .hasMessageContaining("did you mean 'Total'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        ``                               | Italy          | 0=1 1=2 2=3
        ``                               | France         | 0=7 1=8 2=9
        ``                               | Reunion        | 0=4 1=5 2=6
        ``                               | Korea, South   | 0=16 1=17 2=18
        ``                               | Canada/Quebec  | 0=13 2=15
        where: {Province/State: Ontario} | Canada         | 0=10 1=11 2=12
        where: {Country/Region: Italy}   | cases          | 0=1 1=2 2=3
        """)
    void aRowIsFoundByItsLabels(String keys, String name, String observations) {
        assertThat(TableFixture.read(keys, JHU, name).observations()).isEqualTo(observations);
    }

    @Test
    void aLabelOfSeveralRowsIsExplained() {
        assertThat(TableFixture.read("", JHU, "France").said()).contains("not added to it: Reunion/France");
        assertThatThrownBy(() -> TableFixture.read("", JHU, "Canada"))
                .hasMessageContainingAll("2 rows", "where: {Province/State: Ontario}");
        assertThatThrownBy(() -> TableFixture.read("", JHU, "Itly")).hasMessageContaining("did you mean 'Italy'");
        assertThatThrownBy(() -> TableFixture.read("where: {Country/Region: Italy}", JHU, "France"))
                .hasMessageContaining("no row has the label 'France'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        time_zero: 1960 | "Data Source","WDI",~"Last Updated Date","2024-06-28",~"Country Name","Code","1960","1961","1962",~"y","Y1","1","2","",
        time_zero: 1960 | Name,1960 [YR1960],1961 [YR1961],1962 [YR1962]~y,1,2,..
        unit: week      | place;2020-W53;2021-W01;Total~x;5;5;10~y;1;2;3
        unit: week      | place,2020-53,2021-01~y,1,2
        unit: week      | place,202053,202101~y,1,2
        ``              | place,Week 52,Week 1~y,1,2
        ``              | "place" "X1.31.20" "X2.1.20"~"1" "y" 1 2
        ``              | day,0,1~x,5,5~y,1,2
        ``              | ,2020-01-01,2020-01-02~y,1,2
        ``              | 2020-01-02,2020-01-01,place~2,1,y
        unit: month     | place,Dec 2019,Jan 2020~y,1,2
        """)
    void weeksMonthsAndYearsMayGoAcrossToo(String keys, String text) {
        assertThat(TableFixture.read(keys, text).observations()).isEqualTo("0=1 1=2");
    }

    @Test
    void aPointThatMaySeparateThousandsGetsAWarning() {
        assertThat(TableFixture.read("", "day\ty~1\t945~2\t1.107").said()).contains("write 1107");
        assertThat(TableFixture.read("", "day\ty~1\t945~2\t1.107~3\t0.5")
                        .table()
                        .warnings())
                .isEmpty();
    }

    @Test
    void aTitleWithDatesDoesNotMakeATableWide() {
        assertThat(TableFixture.read("", "Period,2020-01-01,2020-01-02~day,y,z~0,1,9~1,2,9")
                        .observations())
                .isEqualTo("0=1 1=2");
    }
}
