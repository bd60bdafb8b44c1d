package org.sluice.io.format;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;
import org.jspecify.annotations.Nullable;
import org.sluice.core.Excerpts;
import org.sluice.transport.InvalidInputException;

/**
 * One leaf of a Parquet schema. It gives a row one cell or, if it is a list of numbers, as many as
 * its first list is long. What is no number becomes text, and is refused only if it is used.
 */
final class ParquetColumn {
  /** As many as a text table may have columns. */
  private static final int MAX_LIST_LENGTH = 1 << 20;

  /** A table's reader knows this as a missing value, and would skip a row of empty cells. */
  private static final String MISSING = "null";

  /** A place in the schema's tree, with the levels of Dremel's encoding. */
  private record Place(String name, int repetition, int definition) {
    /** A list's own two levels, such as "list.element", are left out of the name. */
    Place child(SchemaElement field) {
      boolean repeated = field.getRepetition_type() == FieldRepetitionType.REPEATED;
      boolean required = field.getRepetition_type() == FieldRepetitionType.REQUIRED;
      boolean wrapper =
          (repeated || repetition > 0) && field.getName().matches("list|bag|array|element|item");
      return new Place(
          name.isEmpty() ? field.getName() : wrapper ? name : name + "." + field.getName(),
          repetition + (repeated ? 1 : 0),
          definition + (required ? 0 : 1));
    }
  }

  private final String file;
  private final int position;
  private final Place place;
  private final ColumnDescriptor descriptor;
  private final Function<ColumnReader, Object> decoder;

  /** The next row's values, which are read ahead so that a list's length is known. */
  private final List<Object> values = new ArrayList<>();

  private @Nullable ColumnReader reader;
  private long valuesLeft;
  private int width;

  private ParquetColumn(String file, int position, Place place, SchemaElement field) {
    this.file = file;
    this.position = position;
    this.place = place;
    String type = field.getType().name();
    var primitive =
        new PrimitiveType(
            Repetition.OPTIONAL,
            type.equals("BYTE_ARRAY") ? PrimitiveTypeName.BINARY : PrimitiveTypeName.valueOf(type),
            field.getType_length(),
            field.getName());
    this.descriptor =
        new ColumnDescriptor(
            new String[] {place.name()}, primitive, place.repetition(), place.definition());
    this.decoder = ParquetValues.decoder(field);
  }

  /** The leaves of a schema, which the footer lists depth first. */
  static List<ParquetColumn> of(String file, List<SchemaElement> schema) {
    List<ParquetColumn> columns = new ArrayList<>();
    Iterator<SchemaElement> fields = schema.iterator();
    addChildren(file, fields.next(), new Place("", 0, 0), fields, columns);
    return columns;
  }

  private static void addChildren(
      String file,
      SchemaElement group,
      Place place,
      Iterator<SchemaElement> fields,
      List<ParquetColumn> columns) {
    for (int k = 0; k < group.getNum_children(); k++) {
      SchemaElement field = fields.next();
      if (field.getNum_children() > 0 || !field.isSetType()) {
        addChildren(file, field, place.child(field), fields, columns);
      } else {
        columns.add(new ParquetColumn(file, columns.size(), place.child(field), field));
      }
    }
  }

  String name() {
    return place.name();
  }

  List<String> names() {
    return width == 1
        ? List.of(name())
        : IntStream.range(0, width).mapToObj(k -> name() + "[" + k + "]").toList();
  }

  /** Moves to the first row of a group that has any. */
  void start(ParquetPages.Source source, RowGroup group) {
    ColumnMetaData chunk = group.getColumns().get(position).getMeta_data();
    valuesLeft = chunk.getNum_values();
    reader =
        new ColumnReaderImpl(
            descriptor, new ParquetPages(source, chunk), new PrimitiveConverter() {}, null);
    readAhead();
    if (width == 0) {
      width = isVector() && values.stream().anyMatch(Number.class::isInstance) ? values.size() : 1;
    }
  }

  /** Adds this row's cells, and goes on to the next row if the group has one. */
  void moveTo(List<Object> cells, boolean more) {
    if (place.repetition() > 1) {
      cells.add("#nested list");
    } else if (values.size() == width) {
      cells.addAll(values);
    } else {
      String unequal = "#list of " + values.size() + " values, not " + width;
      cells.addAll(Collections.nCopies(width, values.equals(List.of(MISSING)) ? MISSING : unequal));
    }
    if (more) {
      readAhead();
    } else if (valuesLeft != 0) {
      throw new IllegalStateException("a column has more values than rows");
    }
  }

  private boolean isVector() {
    return place.repetition() == 1;
  }

  private void readAhead() {
    ColumnReader column = Objects.requireNonNull(reader);
    values.clear();
    do {
      if (valuesLeft-- <= 0) {
        throw new IllegalStateException("a column has fewer values than rows");
      }
      if (values.size() == MAX_LIST_LENGTH) {
        throw new InvalidInputException(
            "%s: column %s has a list past the limit of 2^20 values"
                .formatted(file, Excerpts.quote(name())));
      }
      boolean present = column.getCurrentDefinitionLevel() == place.definition();
      values.add(present ? decoder.apply(column) : MISSING);
      column.consume();
    } while (valuesLeft > 0 && column.getCurrentRepetitionLevel() > 0);
  }
}
