package dev.horde.output.json;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Test
    void numbersThatJsonLacksBecomeNullOrText() {
        assertThat(new JsonObject()
                        .put("one", Double.NaN)
                        .put("many", new double[] {1, 0.25, Double.NaN, Double.NEGATIVE_INFINITY})
                        .text())
                .isEqualTo("{\"one\":null,\"many\":[1,0.25,null,\"-inf\"]}");
    }

    @Test
    void aUsersTextCannotEndAScriptElement() {
        assertThat(Json.strings(List.of("</script>\"\n")).text()).isEqualTo("[\"\\u003c/script>\\\"\\n\"]");
    }
}
