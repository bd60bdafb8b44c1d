package org.sluice.io.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.SchemaElement;

/**
 * The index of the data frame that a Parquet file was written from, as its metadata gives it.
 *
 * @param columns the columns that hold the index
 * @param range an evenly spaced index, which pandas stores in no column
 */
record PandasIndex(List<String> columns, Optional<Range> range) {
  record Range(String name, long start, long stop, long step) {
    boolean hasLength(long rows) {
      return step != 0 && -Math.floorDiv(start - stop, step) == rows;
    }

    long label(long row) {
      return start + step * row;
    }
  }

  static PandasIndex of(FileMetaData footer) throws IOException {
    if (footer.isSetKey_value_metadata()) {
      for (KeyValue entry : footer.getKey_value_metadata()) {
        if (entry.getKey().equals("pandas")) {
          return parse(entry.getValue()).within(footer);
        }
      }
    }
    return new PandasIndex(List.of(), Optional.empty());
  }

  /** Arrow keeps the metadata of a table that has lost columns or rows, so it may be stale. */
  private PandasIndex within(FileMetaData footer) {
    List<String> stored = footer.getSchema().stream().skip(1).map(SchemaElement::getName).toList();
    return new PandasIndex(
        columns.stream().filter(stored::contains).toList(),
        range.filter(labels -> labels.hasLength(footer.getNum_rows())));
  }

  /** The name that a CSV would give the column: none, for an index that has none. */
  static String shown(String column) {
    return column.startsWith("__index_level_") || column.equals("__null_dask_index__")
        ? ""
        : column;
  }

  /** Orders the index's columns before the rest. */
  int rank(String column) {
    return columns.contains(column) ? columns.indexOf(column) : columns.size();
  }

  boolean isSingle() {
    return range.isPresent() || columns.size() == 1;
  }

  private static PandasIndex parse(String metadata) throws IOException {
    List<String> columns = new ArrayList<>();
    Optional<Range> range = Optional.empty();
    // Python writes NaN and Infinity, as in a frame's attrs.
    JsonFactory factory =
        JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
    try (JsonParser json = factory.createParser(metadata)) {
      json.nextToken();
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        if (json.nextToken() != JsonToken.START_ARRAY || !key.equals("index_columns")) {
          json.skipChildren();
          continue;
        }
        while (json.nextToken() != JsonToken.END_ARRAY) {
          if (json.currentToken() == JsonToken.START_OBJECT) {
            range = range(json);
          } else {
            columns.add(json.getText());
          }
        }
      }
    }
    return new PandasIndex(columns, range);
  }

  /** Consecutive numbers with no name only count the rows, and are left out. */
  private static Optional<Range> range(JsonParser json) throws IOException {
    Map<String, String> fields = new HashMap<>();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      json.nextToken();
      fields.put(key, json.getValueAsString(""));
      json.skipChildren();
    }
    var range =
        new Range(
            fields.getOrDefault("name", ""),
            Long.parseLong(fields.getOrDefault("start", "0")),
            Long.parseLong(fields.getOrDefault("stop", "0")),
            Long.parseLong(fields.getOrDefault("step", "1")));
    return range.name().isEmpty() && range.step() == 1 ? Optional.empty() : Optional.of(range);
  }
}
