/**
 * Internal: what the Python package needs beside the public API. It moves NumPy's memory in bulk,
 * and lets Ctrl-C reach a solve.
 */
package org.sluice.python;
