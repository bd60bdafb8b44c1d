/**
 * Turns pictures into dots, moves the dots along transport plans, and draws the result.
 *
 * <pre>{@code
 * Stippler stippler = Stippler.defaults().points(3000);
 * Stipple four = stippler.stipple(Pictures.load("mnist:4"));
 * Stipple one = stippler.stipple(Pictures.load("mnist:1"));
 * Animation.of(Morph.through(List.of(four, one))).writeGif(Path.of("morph.gif"));
 * }</pre>
 *
 * <p>{@link org.sluice.morph.SmoothMorph} moves solid shapes instead, through barycenters.
 */
package org.sluice.morph;
