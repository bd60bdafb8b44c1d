package org.sluice.io.table;

/** What a file of costs holds: every entry of a matrix, or a list of pairs. */
public sealed interface CostData permits Table, PairList {}
