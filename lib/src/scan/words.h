// The words that show a tag to be code. They match in any letter case. A list
// has at most 32, each of four printable bytes or more, with no '<' but the
// first.

#ifndef BMPSAN_SCAN_WORDS_H_
#define BMPSAN_SCAN_WORDS_H_

#include "absl/strings/string_view.h"

namespace bmpsan {

inline constexpr absl::string_view kPhpWords[] = {
    "$_get",    "$_post",  "$_request", "$_cookie",  "$_server", "$_files",
    "$globals", "$_=\"",   "$_='",      "${$_",      "echo ",    "print ",
    "print(",   "print_r", "printf(",   "eval(",     "exec(",    "system(",
    "passthru", "assert(", "popen(",    "proc_open", "phpinfo",  "include",
    "require",  "base64_", "file_get",  "file_put",  "readfile", "__halt_"};

inline constexpr absl::string_view kDirectives[] = {
    "page",        "taglib",   "include",  "language",   "import",
    "master",      "control",  "register", "webhandler", "webservice",
    "application", "assembly", "codepage"};

inline constexpr absl::string_view kServerWords[] = {
    "eval(",   "eval ",     "execute", "request", "response.",
    "runtime", "out.print", "system.", "java.",   "createobject",
    "server.", "session",   "process", "string ", "classloader"};

inline constexpr absl::string_view kJspActions[] = {
    "root",      "scriptlet", "expression", "declaration",
    "directive", "include",   "forward",    "usebean"};

inline constexpr absl::string_view kMarkupWords[] = {
    "xmlns",   "lang=",    "src=",   "href=",   "class=",  "style=",  "width=",
    "viewbox", "version=", "onload", "onerror", "onfocus", "onclick", "onmouse",
    "<head",   "<body",    "<title", "<meta",   "<script", "<rect",   "<path",
    "<circle", "<image",   "</html", "</body",  "</svg"};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_WORDS_H_
