"""The words that many street names share, and their abbreviations.

A comma ends one meaning. A word may have several: "st" is a street and a saint.
"""

from collections import defaultdict
from enum import Enum, auto

from vrpce._roads.addresses.words import plain


class Role(Enum):
    TYPE = auto()
    TITLE = auto()
    QUALIFIER = auto()  # tells two streets apart: Upper and Lower
    PARTICLE = auto()


_MEANINGS = {
    Role.TYPE: """
    street st str, road rd, avenue ave av avenida avda avd avinguda aven, lane ln, drive dr,
    close cl, court ct, crescent cres cr, terrace ter terr tce, gardens gdns, grove gr, way wy,
    square sq, circle cir, highway hwy, parkway pkwy, parade pde, trail trl, mews, walk,
    alley aly, expressway expy, freeway fwy, turnpike tpke, heights hts, crossing xing, circus,
    boulevard bd blvd bld boul bvd bv bulevar bulevardul bul bulvari bulvar blv бульвар бул бр,
    place pl platz plaza plz plza pza pz placa praca pc pca plac plein pln plass plassen
    plads, strasse str, gasse gass g, weg wg, allee alle all aleja aleje al аллея, ring, damm, ufer,
    chaussee ch chee, steig, markt, promenade prom,
    rue r, chemin ch chem, route rte rt, impasse imp, quai qu, rpt, cours crs, passage pass psg,
    ruelle, faubourg fg fbg, montee, sentier, esplanade, traverse, escalier,
    calle c cl cll carrer cr kalea, paseo po pso ps passeig pg, carretera ctra,
    camino cno cmno cami,
    ronda rda, rambla rbla, pasaje pje passatge ptge, travesia trav travessera travessa tv,
    glorieta gta, carrera cra kr, rua r, estrada estr est, alameda al, largo lg lgo, beco,
    calcada cc, rodovia rod, via v, viale vle, piazza pza pzza pz p, piazzale ple, corso cso c,
    vicolo vic vlo, strada str, contrada cda, localita loc, salita, lungomare,
    straat str st, laan ln, gracht gr, kade, singel, dijk, steeg, steenweg stwg, dreef, lei,
    gatan gata gate gade gt g, vagen vag vegen veg veien vei vej vn v, torget torg torv, grand,
    katu k, tie t, kuja kj, polku, tori, aukio, ranta, tanav tn, maantee mnt, puiestee pst,
    iela, gatve g, ulica ulice ul ulitsa улица ул вулиця вул, osiedle os, rondo, trg, cesta c,
    namesti namestie nam, trida tr, nabrezi nabr, utca u, ut, ter, korut krt, koz,
    calea cal, soseaua sos, piata pta, aleea al, intrarea intr,
    caddesi cadde cad cd, sokak sokagi sok sk,
    проспект просп пр пркт прт , переулок пер провулок пров, площадь пл площа площад,
    набережная наб, шоссе ш, проезд пр прд, тупик туп,
    οδός οδ odos, λεωφόρος λεωφ λ leoforos, πλατεία πλ plateia, شارع, רחוב
    """,
    Role.TITLE: """
    saint sainte sankt sint san sant santa santo sao sveti svety swietego swietej szent st ste sta
    sto s sv sw skt святого св αγίου αγίας αγ, doctor doktor docteur dottor doutor dr dott,
    professor professeur profesor prof, general generale generala gen gral gal, marechal mal,
    burgermeister burgemeester bgm burg, president presidente pres pdt, mount mont mt, fort ft,
    prince pce, princesse pcesse psse, ksiedza ks, академика акад ак, don, dom,
    junior jr
    """,
    Role.QUALIFIER: """
    north n nord norte norra, south s sud sur sodra, east e est ost este ostra, west w ouest oeste
    vastra, northeast ne, northwest nw, southeast se, southwest sw, upper obere oberer oberes ober,
    lower untere unterer unteres unter, old alte alter altes oude gamla gamle vanha stara,
    new neue neuer neues nieuwe nya ny nova, great grosse grosser grote stora store iso gt,
    little kleine kleiner lilla lille pieni petite petit, hintere hinterer, vordere vorderer,
    большая большой бол б, малая малый мал м, верхняя верхний, нижняя нижний,
    новая новый, старая старый
    """,
    Role.PARTICLE: """
    the, of, de, du, des, d, la, le, les, l, el, los, las, del, dels, della, delle, dello, dei,
    degli, dell, di, da, do, dos, das, der, den, dem, van, von, het, am, im, an, in, auf, zum, zur,
    bei, beim, aux, au, y, et, und, and
    """,
}
# What may be written onto a name's end, as in Bahnhofstrasse.
ENDINGS = tuple(
    sorted(
        """strasse str gasse gass weg platz pl allee alle ring damm ufer chaussee steig markt straat
        laan ln plein pln gracht kade singel dijk steeg steenweg dreef gatan gata gate gade gt
        vagen vegen veien vei vej vn torget plass plads katu tie kuja polku tori
        aukio""".split(),  # noqa: SIM905
        key=len,
        reverse=True,
    )
)


def _set_of(text: str) -> frozenset[str]:
    return frozenset(plain(text).split())


BEFORE_NUMBER = _set_of("no nr n num numero number nro cislo c cp д дом буд αρ house")
AFTER_NUMBER = _set_of("bis ter quater rosso nero hs huis")  # each is also written as its initial
BUILDING = {
    word: short
    for short, words in {"k": "к корп корпус", "s": "с стр строение c", "": "лит литера"}.items()
    for word in _set_of(words)
}
WITHIN_A_HOUSE = _set_of(
    """apt apartment appt app apto ap flat unit suite ste floor fl room rm ground level building
    bldg top stiege tur stock og eg dg ug etage whg wohnung hinterhaus vorderhaus bat batiment esc
    escalier porte rdc bte boite bus piso planta puerta pta bajo bajos baixos
    izq izda izquierda dcha
    derecha atico entresuelo local portal andar esq esquerdo dto direito sala loja int interno
    piano scala lok lokal m mieszkanie byt patro emelet em fszt ajto kat daire as asunto krs lgh
    tr sal kld th tv mf bl sc et кв квартира оф офис подъезд этаж όροφος"""
)
IDLE = _set_of("cedex sz szam г гор город м гр 号 號 番")  # says nothing of the place
NUMERALS = {
    word: str(number)
    for number, words in enumerate(
        """first premier ier i, second ii, third iii, fourth iv, fifth, sixth vi, seventh vii,
        eighth viii, ninth ix, tenth, eleventh xi, twelfth xii, thirteenth xiii, fourteenth xiv,
        fifteenth xv, sixteenth xvi, seventeenth xvii, eighteenth xviii, nineteenth xix, xx, xxi,
        xxii, xxiii, xxiv, xxv""".split(","),  # noqa: SIM905
        1,
    )
    for word in words.split()
}
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
TENS = {word: 10 * number for number, word in enumerate(_TENS.split(), 2)}
NUMERALS |= {f"{word[:-1]}ieth": str(number) for word, number in TENS.items()}
# Dates and rulers are written either way. These stay words, since Otto and Due are names too.
SPELT_NUMBERS = {
    word: str(number)
    for number, words in enumerate(
        """eerste primo primero primeiro, tweede secondo segundo due deux, derde terzo tercero tre
        tres trois, vierde quarto quattro cuatro quatro quatre, cinque cinco cinq, sei seis six,
        sette siete sete sept, otto ocho oito huit, nove nueve neuf, dieci diez dez dix,
        undici once onze, dodici doce doze douze, tredici trece treze treize,
        quattordici catorce catorze quatorze, quindici quince quinze, sedici dieciseis seize,
        diciassette diecisiete, diciotto dieciocho, diciannove diecinueve, venti veinte vinte vingt,
        ventuno, ventidue, ventitre, ventiquattro, venticinque veinticinco, ventisei, ventisette
        """.split(","),  # noqa: SIM905
        1,
    )
    for word in words.split()
}

Meaning = tuple[Role, int]


def _meanings() -> dict[str, frozenset[Meaning]]:
    found = defaultdict(set)
    for role, text in _MEANINGS.items():
        for number, words in enumerate(text.split(",")):
            for word in _set_of(words):
                found[word].add((role, number))
    return {word: frozenset(meanings) for word, meanings in found.items()}


MEANINGS = _meanings()
QUALIFIERS = [
    word
    for word, meanings in sorted(MEANINGS.items())
    if len(word) > 3 and {role for role, _ in meanings} == {Role.QUALIFIER}
]
