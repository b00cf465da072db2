#ifndef BMPSAN_VIEW_STYLE_H_
#define BMPSAN_VIEW_STYLE_H_

namespace bmpsan {

// Parts, severities and verdicts are classes that set a colour variable.
inline constexpr char kStyleSheet[] = R"css(
:root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--ink:#1c2230;
--soft:#5d677a;--line:#e0e4eb;--red:#c62839;--amber:#a05e00;--blue:#2563b8;
--green:#187a48;--mono:ui-monospace,"DejaVu Sans Mono",Menlo,Consolas,monospace}
@media(prefers-color-scheme:dark){:root{--page:#12151c;--card:#1b202a;
--ink:#e4e8f0;--soft:#98a2b5;--line:#2d3443;--red:#ff7b88;--amber:#f0b354;
--blue:#7fb2ff;--green:#5fd39a}}
*{box-sizing:border-box}
body{margin:0 auto;padding:28px 24px;max-width:1080px;background:var(--page);
color:var(--ink);font:15px/1.5 system-ui,sans-serif}
a{color:inherit}p{margin:0}
h1{margin:0 0 6px;font:700 24px/1.25 var(--mono);overflow-wrap:anywhere}
h2{margin:26px 0 10px;font-size:13px;letter-spacing:.08em;
text-transform:uppercase;color:var(--soft)}
.error,.rejected,.over-limit{--tone:var(--red)}.note{--tone:var(--blue)}
.warning,.repairable,.salvaged{--tone:var(--amber)}.valid{--tone:var(--green)}
.array-header,.icon-directory{--part:#8a63d2}.file-header{--part:#5560d8}
.info-header{--part:#3b9ae1}.masks{--part:#1fb1b5}.palette{--part:#b660cd}
.pixels{--part:#3dab72}.profile{--part:#c9a227}.padding{--part:#aab2c0}
.gap{--part:#ee8a35}.trailer{--part:#e2554f}.unread{--part:#6b7484}
.card{background:var(--card);border:1px solid var(--line);border-radius:10px;
padding:16px 18px;margin-bottom:10px}
header{display:flex;flex-wrap:wrap;gap:24px;align-items:center}
header>div{flex:1 1 320px}header p{margin-top:8px}
figure{margin:0;text-align:center}figcaption,footer,.soft{color:var(--soft)}
figcaption,footer{font-size:13px}footer{margin-top:24px}
img{display:block;max-width:100%;height:auto;margin:0 auto 4px;
image-rendering:pixelated;outline:1px solid var(--line);
background:repeating-conic-gradient(#ccc 0 25%,#fff 0 50%) 0 0/16px 16px}
.badge{padding:2px 10px;margin-right:6px;border-radius:99px;font-weight:700;
font-size:13px;background:var(--tone);color:var(--card)}
.headline{font-size:18px;font-weight:600}
header ul{margin:4px 0 0;padding-left:22px}header li{overflow-wrap:anywhere}
header li a{text-decoration:none}.headline,.fault p{overflow-wrap:anywhere}
.option{font-size:.9em;white-space:nowrap}
.kept{--tone:var(--green)}.dropped{--tone:var(--red)}
.members{display:grid;grid-template-columns:repeat(auto-fill,minmax(150px,1fr));
gap:12px;margin-top:12px}.members b{display:block;color:var(--tone)}
.members figure{padding:8px;border:2px solid var(--tone);border-radius:8px}
.members .dropped{border-style:dashed}
.pins{position:relative}
.pins a{position:absolute;margin-left:-12px;border:12px solid transparent;
border-top:24px solid var(--tone);border-bottom:0}
.bar{display:flex;height:36px;border-radius:6px;overflow:hidden}
.bar a{flex:0 1 0;min-width:2px;background:var(--part);
box-shadow:inset -1px 0 var(--card)}
.legend{display:flex;flex-wrap:wrap;gap:4px 20px;margin-top:12px;font-size:13px}
.swatch{display:inline-block;width:10px;height:10px;margin-right:7px;
border-radius:3px;background:var(--part)}
.fault{border-left:4px solid var(--tone)}.fault p+p{margin-top:6px}
code,pre,td.n,td.f{font:13px/1.55 var(--mono)}
pre{margin:10px 0 0;padding:10px 12px;border-radius:6px;background:var(--page);
overflow-x:auto}pre i{font-style:normal;color:var(--soft)}
mark{background:var(--tone);color:var(--card)}
.table{padding:0;overflow-x:auto}table{width:100%;border-collapse:collapse}
th,td{padding:4px 14px;text-align:left;vertical-align:baseline;font-size:14px}
th{padding-block:10px;color:var(--soft);font-size:13px}
.n{text-align:right}.n,.f{white-space:nowrap;width:1%}
tbody{border-top:1px solid var(--line)}
tbody td:first-child{box-shadow:inset 4px 0 var(--part);color:var(--soft)}
tr.part{background:var(--page)}tr.part .f{font-weight:700}
td a{display:block;text-decoration:none}td b{color:var(--tone)}
:target{outline:2px solid var(--blue);outline-offset:-2px}
@media(max-width:740px){body{padding:12px 10px}.card:not(.table){padding:12px}
figure{flex-grow:1}pre{padding:8px 6px;font-size:min(13px,2.9vw)}
pre span{display:inline-block;width:24.4ch;vertical-align:top;
white-space:break-spaces;line-break:anywhere}pre span+span{width:8.4ch}
tr{display:flex;flex-wrap:wrap;column-gap:10px;padding:5px 10px;
border-left:4px solid var(--part,transparent)}
th,td{padding:0}tbody td:first-child{box-shadow:none}
.n,.f{width:auto;min-width:46px;text-align:left}
.f+.n,th+th+th+th{margin-left:auto;text-align:right}
td:last-child{flex-basis:100%}td:empty,th:last-child{display:none}}
)css";

}  // namespace bmpsan

#endif  // BMPSAN_VIEW_STYLE_H_
