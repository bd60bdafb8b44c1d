package org.sluice.io;

import java.util.List;

/**
 * One row or one column of a file.
 *
 * @param labels what the file calls each value, or none at all
 */
@SuppressWarnings("ArrayRecordComponent")
public record LabelledVector(double[] values, List<String> labels) {}
