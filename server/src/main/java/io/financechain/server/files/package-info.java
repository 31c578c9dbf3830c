/**
 * Plain files: writes that survive a power cut, scratch folders, and text in the encodings that
 * editors and shells save it in.
 */
@NullMarked
package io.financechain.server.files;

import org.jspecify.annotations.NullMarked;
