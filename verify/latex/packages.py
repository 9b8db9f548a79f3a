r"""Files that come with TeX or with a publisher's template, and so are not an author's own.

`\usepackage{notation}` looks the same whether notation.sty is installed or was forgotten. Either way its
commands stay unknown. Only a package that is not listed here is suspected of declaring theorems of its own.
"""

import re

_INSTALLED = """
a4 a4wide abstract accents acro acronym adjustbox ae aecompl afterpage algcompatible algorithm algorithm2e
algorithmic algorithmicx algorithms algpseudocode algpseudocodex aliascnt alltt amsbsy amscd amsfonts amsmath
amsopn amsrefs amssymb amstext amsthm amsxtra anyfontsize anysize appendix apptools apxproof array arydshln
authblk autobreak autonum babel backref balance bbding bbm bbold beramono biblatex bibentry bibunits bigints
bigstrut blindtext blkarray bm bold-extra bookmark booktabs boxedminipage braket breakcites breakurl breqn
calc calligra calrsfs cancel caption capt-of cases ccaption centernot changepage changes chapterbib charter
chngcntr circuitikz cite CJK CJKutf8 cleveref cmap color colonequals colortbl commath comment complexity
courier crossreftools csquotes ctable ctex cuted datetime datetime2 dblfloatfix dcolumn derivative diagbox
dirtytalk doi draftwatermark dsfont ebgaramond ellipsis empheq enumerate enumitem environ epigraph epsf epsfig
epstopdf esint eso-pic esvect etex etoc etoolbox eucal eufrak euler eulervm eurosym euscript everypage exscale
extarrows fancybox fancyhdr fancyvrb filecontents fix-cm fixltx2e fixme flafter float floatflt floatrow
flushend fncychap fontawesome fontawesome5 fontenc fontspec footmisc footnote forest forloop fourier framed
fullpage gensymb geometry glossaries glyphtounicode graphics graphicx grffile helvet hhline hypcap hyperref
hyphenat IEEEtrantools ifluatex ifpdf iftex ifthen ifxetex imakeidx import inconsolata indentfirst inputenc
kantlipsum keyval kpfonts kvoptions lastpage latexsym letltxmacro lettrine libertine libertinus lineno lipsum
listings lmodern longtable lscape makecell makeidx manfnt marginnote marvosym mathabx mathalfa mathalpha
mathbbol mathdesign mathdots mathpazo mathptm mathptmx mathrsfs mathtools mdframed mdwlist mdwmath mhchem
microtype minitoc minted mleftright MnSymbol moresize moreverb multibib multicol multido multirow nag nameref
natbib nccmath needspace newfloat newlfont newpxmath newpxtext newtxmath newtxtext newunicodechar nicefrac
nicematrix nomencl ntheorem optidef orcidlink overpic palatino paralist parskip pbox pdflscape pdfpages
pdfsync physics pict2e pifont placeins polyglossia prettyref proof-at-the-end psfrag pslatex pstricks pxfonts
qcircuit quoting ragged2e refcount relsize rotating scalefnt scalerel scrextend scrlayer-scrpage sectsty
setspace showkeys showlabels sidecap silence siunitx smartdiagram soul stackengine stackrel standalone
stfloats stix stix2 stmaryrd subcaption subfig subfigure subfiles suffix svg tablefootnote tabu tabularray
tabularx tabulary tcolorbox tensor textcase textcomp textgreek textpos tgpagella tgtermes theorem thm-restate
thmtools threeparttable times titlesec titletoc titling tocbibind tocloft todonotes transparent trimclip
twoopt txfonts type1cm ucs ulem underscore unicode-math units upgreek upquote url varioref varwidth verbatim
wasysym wrapfig xargs xcolor xeCJK xfrac xifthen xkeyval xparse xpatch xr xr-hyper xspace xstring xurl xy
xypic yfonts yhmath zref
"""
_NAMES = frozenset(_INSTALLED.split())
_FAMILIES = (
    r"tikz.*|pgf.*|pst-.*|jmlr.*|tmlr|arxiv|spconf"
    r"|(?:neurips|nips|icml|iclr|aistats|aaai|colt|alt|uai|ijcai|acl|cvpr)(?:_?\d+.*)?"
)


def comes_with_tex(name: str) -> bool:
    return name in _NAMES or bool(re.fullmatch(_FAMILIES, name))


def is_standard_copy(name: str, text: str) -> bool:
    """Templates bring copies of standard packages along. These count as installed, and are not read."""
    return name in _NAMES and bool(re.search(r"\\ProvidesPackage\s*\{[^{}]*\}[\s%]*\[|(?i:copyright)", text))
