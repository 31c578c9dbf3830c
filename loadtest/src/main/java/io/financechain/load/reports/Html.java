package io.financechain.load.reports;

import static java.util.Objects.requireNonNull;

import com.google.common.html.HtmlEscapers;
import java.util.List;

/** A report as one page that needs no other file. */
final class Html {
  private static final int LABEL_WIDTH = 180;
  private static final int BAR_WIDTH = 520;
  private static final int ROW_HEIGHT = 22;
  private static final String STYLE =
      "body{font:15px system-ui,sans-serif;margin:2em;color:#222}svg{max-width:100%;height:auto;display:block;margin:1em 0}"
          + "table{border-collapse:collapse}td,th{padding:.25em .7em;text-align:right;border-bottom:1px solid #ddd}"
          + "td:first-child,th:first-child{text-align:left}";

  private Html() {}

  static String page(Report report) {
    StringBuilder page =
        new StringBuilder(
            "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><title>FinanceChain load test</title>");
    page.append("<style>" + STYLE + "</style><h1>FinanceChain load test</h1>");
    page.append("<p>")
        .append(escape(report.time() + ", " + report.machine()))
        .append(". Each figure is the median of its runs.</p>");
    report.figureNames().stream()
        .filter(name -> name.matches("successes/s|p[0-9.]+ ms|.*/op"))
        .forEach(name -> page.append(chart(report, name)));
    page.append("<table>");
    String cell = "th";
    for (List<String> row : Tables.medians(report)) {
      page.append("<tr>");
      for (String text : row) {
        page.append("<%1$s>%2$s</%1$s>".formatted(cell, escape(text)));
      }
      cell = "td";
    }
    page.append("</table><dl>");
    for (Report.Entry entry : report.entries()) {
      page.append(
          "<dt>%s<dd>%s. %s<dd><small>%s runs of %s</small>"
              .formatted(
                  escape(entry.name()),
                  escape(entry.description()),
                  escape(entry.runs().get(0).note()),
                  entry.runs().size(),
                  escape(entry.shape().toString())));
    }
    return page.append("</dl></html>\n").toString();
  }

  /** Returns a bar chart of one figure, in which peers and ceilings are grey. */
  static String chart(Report report, String figure) {
    List<Report.Entry> entries =
        report.entries().stream().filter(entry -> entry.medians().containsKey(figure)).toList();
    double largest = entries.stream().mapToDouble(entry -> median(entry, figure)).max().orElse(1);
    StringBuilder svg = new StringBuilder();
    svg.append(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%1$s\" height=\"%2$s\" viewBox=\"0 0 %1$s %2$s\" font-family=\"sans-serif\" font-size=\"13\">\n"
            .formatted(LABEL_WIDTH + BAR_WIDTH + 80, ROW_HEIGHT * (entries.size() + 2)));
    svg.append(
        "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/><text x=\"%s\" y=\"18\" font-weight=\"bold\">%s</text>\n"
            .formatted(LABEL_WIDTH, escape(figure)));
    int y = ROW_HEIGHT + 6;
    for (Report.Entry entry : entries) {
      long width = Math.max(1, Math.round(BAR_WIDTH * median(entry, figure) / largest));
      svg.append(
          "<text x=\"%s\" y=\"%s\" text-anchor=\"end\">%s</text>"
              .formatted(LABEL_WIDTH - 8, y + 13, escape(entry.name())));
      svg.append(
          "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"16\" fill=\"%s\"/>"
              .formatted(
                  LABEL_WIDTH,
                  y,
                  width,
                  entry.runs().get(0).server() == null ? "#999" : "#1f6feb"));
      svg.append(
          "<text x=\"%s\" y=\"%s\">%s</text>\n"
              .formatted(LABEL_WIDTH + width + 6, y + 13, Tables.number(median(entry, figure))));
      y += ROW_HEIGHT;
    }
    return svg.append("</svg>\n").toString();
  }

  private static double median(Report.Entry entry, String figure) {
    return requireNonNull(entry.medians().get(figure));
  }

  private static String escape(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }
}
