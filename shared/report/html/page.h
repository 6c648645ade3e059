/* The frame and the text of a report's page. It has no scripts and refers to no other file. */
#ifndef SC_REPORT_HTML_PAGE_H
#define SC_REPORT_HTML_PAGE_H

#include <stdio.h>

#include "shared/cli/table.h"

/* Writes untrusted text, in an element or in a quoted attribute. */
void sc_page_text(const char *text, FILE *out);
/* Writes `<tag>text</tag>`. */
void sc_page_element(const char *tag, const char *text, FILE *out);

/* Collects what a plain-text writer prints, so that it can be escaped. */
struct sc_page_line {
    FILE *stream;
    char *text;
    size_t length;
};

/* Returns the stream to print to. */
FILE *sc_page_line_open(struct sc_page_line *line);
/* Writes what was printed as a paragraph, and frees it. */
void sc_page_line_close(struct sc_page_line *line, FILE *out);

/* Opens the page, with a heading of the form "SUBJECT: KIND". */
void sc_page_begin(const char *subject, const char *kind, FILE *out);
/* Closes it. */
void sc_page_end(FILE *out);
/* Opens a section whose charts and tables stand in two columns. */
void sc_page_section_begin(const char *title, FILE *out);
/* Closes it. */
void sc_page_section_end(FILE *out);
/* Writes a table with an optional note below it, and frees the table. */
void sc_page_table(struct sc_table table, const char *note, FILE *out);

#endif
