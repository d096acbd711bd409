"""The fields of a table of orders and of a table of vehicles, and the headers that name them."""

from functools import cached_property
from typing import Literal, NamedTuple

Kind = Literal["text", "number", "load", "angle", "position", "length", "clock", "window", "span"]

TENTATIVE = 500  # added to the rank of a spelling after a "|"


class Field(NamedTuple):
    noun: str  # as a message names it
    kind: Kind
    # Without accents, spaces or "of". Of two columns, the earlier spelling wins. Those after a "|"
    # often mean something else, so they count only where the cells fit.
    spellings: str
    numbered: bool = False  # "Window 2" is a second one
    joined: bool = False  # all its columns are read


class Fields(dict[str, Field]):
    @cached_property
    def by_spelling(self) -> dict[str, list[tuple[str, int]]]:
        """The fields of each spelling, with its place in their lists."""
        index: dict[str, list[tuple[str, int]]] = {}
        for name, field in self.items():
            sure, _, others = (part.split() for part in field.spellings.partition("|"))
            for rank, spelling in (*enumerate(sure), *enumerate(others, TENTATIVE)):
                if name not in dict(index.setdefault(spelling, [])):
                    index[spelling].append((name, rank))
        return index


GLOBE, PLANE = ("latitude", "longitude"), ("x", "y")

# fmt: off
ORDERS = Fields({
    "id": Field("id", "text",
        "id customerid stopid clientid custno customerno customernumber customercode code "
        "idcliente codigocliente codigo cod identificador ref reference referencia orderid no n "
        "number num numero"),
    "customer": Field("customer's number", "text",
        "customerno customernumber customerid customercode custno custid custcode customernr "
        "customernum customerref customerreference clientno clientnumber clientid clientcode "
        "accountno accountnumber accountid accountcode customeraccount idcliente codigocliente "
        "codcliente nocliente numerocliente kundennummer kundennr kdnr klantnummer debtorno"),
    "name": Field("name", "text",
        "name customername stopname clientname nombre nombrecliente customer client cliente "
        "razonsocial company empresa shop store tienda stop parada label location "
        "recipient consignee "
        "companyname businessname fullname contactname firstname givenname vorname"),
    "surname": Field("surname", "text", "lastname surname familyname apellido apellidos nachname"),
    "type": Field("type", "text",
        "type stoptype kind role tipo tipoparada isdepot depot esdeposito deposito action "
        "activity operation operacion ispickup"),
    "pair": Field("pair", "text",
        "pair pairid pairno pairnumber pairing pairedwith linkedorder linkedorderid linkedto "
        "linkid relatedorder relatedorderid relatedorderno pareja paar"),
    "max-ride": Field("longest ride", "span",
        "maxride maxridetime maxrideduration longestride ridelimit maxtransit maxtransittime "
        "maxtimeintransit maxtimeonboard maxonboard maxtimeinvehicle maxinvehicletime "
        "maxjourneytime maxtriptime"),
    "latitude": Field("latitude", "angle", "latitude lat latitud gpslat gpslatitude"),
    "longitude": Field("longitude", "angle",
        "longitude lon lng long longitud gpslon gpslng gpslongitude"),
    "position": Field("position", "position",
        "coordinates coords gps latlon latlng latlong latitudelongitude latitudlongitud "
        "coordenadas lonlat lnglat longlat longitudelatitude wkt geometry geom"),
    "x": Field("x", "length",
        "x xcoord xcoordinate coordx coordenadax xcord xcoor xpos posx xposition positionx "
        "easting utmx xutm"),
    "y": Field("y", "length",
        "y ycoord ycoordinate coordy coordenaday ycord ycoor ypos posy yposition positiony "
        "northing utmy yutm"),
    "demand": Field("demand", "load",
        "demand qty quantity demanda cantidad load carga units unidades pallets pales palets "
        "crates boxes cajas parcels packages bultos weight peso kg volume volumen "
        "deliveryamount kgs kilos cases cartons pieces items tonnes tons lbs m3 litres liters "
        "litros | cages totes bags packagecount parcelcount neededamount itemquantity itemqty "
        "linequantity lineqty lineitemquantity quantitypurchased menge gewicht"),
    "pickup": Field("pickup", "load",
        "pickup pickups collect collection recogida recogidas returns topickup tocollect"),
    "ready": Field("opening time", "clock",
        "deliveryfrom deliverfrom deliverafter ready readytime from timefrom "
        "earliest earliesttime windowstart windowfrom windowopens twstart "
        "timewindowstart opens open opensat opentime opening openingtime start "
        "starttime desde horadesde abre apertura horaapertura inicio horainicio "
        "ventanainicio inicioventana notbefore earliestarrival fromtime twfrom "
        "twopen timewindowfrom windowopen slotstart openfrom | completeafter", numbered=True),
    "due": Field("closing time", "clock",
        "deliveryto deliveryuntil deliverby deliverbefore due duetime duedate to "
        "timeto until latest latesttime deadline windowend windowto windowcloses "
        "twend timewindowend closes close closesat closetime closing closingtime "
        "end endtime hasta horahasta cierra cierre horacierre fin horafin "
        "ventanafin finventana limite horalimite notafter latestarrival totime "
        "twto twclose timewindowto windowclose slotend "
        "openuntil dueby | opento till timetill timeuntil "
        "completebefore", numbered=True),
    "window": Field("window", "window",
        "deliverywindow window timewindow windows timewindows deliveryslot slot "
        "timeslot horarioentrega ventana ventanahoraria franja franjahoraria tw "
        "deliveryhours receivinghours hours openinghours horario businesshours "
        "openingtimes horarios", numbered=True),
    "service": Field("service time", "span",
        "service servicetime serviceduration duration stoptime unload unloading unloadingtime "
        "servicio tiemposervicio duracion duracionservicio descarga tiempodescarga stopduration "
        "timeatstop atstop timeonsite onsite dwell dwelltime tiempoparada unloadtime visittime "
        "handlingtime svctime timeperstop stopminutes"),
    "setup": Field("time once a call", "span",
        "| setup setuptime setupduration checkintime timepercall"),
    "needs": Field("needs", "text",
        "needs need skills skill requires requirements necesita requiere requisitos "
        "vehiclefeatures", joined=True),
    "assigned": Field("vehicle that must go", "text",
        "assignedto assignedtodriver assignedtovehicle assigneddriver assignedvehicle lockedto "
        "asignadoa"),
    "driver": Field("usual driver", "text",
        "usualdriver regulardriver preferreddriver usualvehicle driver drivername conductor "
        "conductorhabitual chofer repartidor fahrer"),
    "priority": Field("priority", "number", "priority prioridad prio importance"),
    "prize": Field("prize", "number", "prize premio reward skipcost droppenalty"),
    "release": Field("release time", "clock", "release releasetime releasedat goodsready"),
    "date": Field("date", "text",
        "deliverydate deliveryday fechaentrega date day fecha dia weekday shipdate "
        "shippingdate scheduleddate routedate lieferdatum liefertag datum"),
    "days": Field("list of days", "text",
        "days visitdays visitingdays deliverydays servicedays calldays weekdays daysweek "
        "daypattern visitpattern deliverypattern possibledays alloweddays availabledays opendays "
        "openingdays daysopen dias diasvisita diasentrega diasreparto diassemana diasposibles tage "
        "liefertage besuchstage wochentage moglichetage"),
    "visits": Field("number of visits", "text",
        "visitsaweek visitsperweek visitsweek weeklyvisits deliveriesaweek deliveriesperweek "
        "deliveriesweek timesaweek timesperweek timesweek daysaweek daysperweek callsaweek "
        "callsperweek visitaspersemana visitasalasemana visitassemana visitassemanales "
        "besucheprowoche besuchewoche visits novisits numbervisits frequency weeklyfrequency freq "
        "visitas frecuencia besuche frequenz haufigkeit"),
    "address": Field("address", "text",
        "address fulladdress streetaddress deliveryaddress shippingaddress addressline addr "
        "shippingaddressline shiptoaddress streetandnumber direccionentrega direccion domicilio "
        "adresselivraison lieferadresse lieferanschrift adresse anschrift strasseundhausnummer "
        "strassehausnummer strassenr afleveradres bezorgadres adresdostawy adres leveransadress "
        "gatuadress adress leveringsadresse gateadresse indirizzoconsegna indirizzo endereco "
        "morada toimitusosoite katuosoite osoite adresa adreca cim адрес shipto "
        "billto", numbered=True),
    "street": Field("street", "text",
        "street streetname shippingstreet road calle via strasse str rue voie straat straatnaam "
        "rua ulica ulice utca katu gata vej carrer улица", numbered=True),
    "number": Field("house number", "text",
        "housenumber houseno housenr streetnumber streetno buildingnumber portal hausnummer hausnr "
        "huisnummer huisnr civico ncivico numerocivico nrdomu numerdomu cisloorientacni "
        "cislopopisne cislodomu husnummer husnr hazszam дом"),
    "suffix": Field("house number's suffix", "text",
        "housenumbersuffix housenumberaddition huisnummertoevoeging toevoeging huisletter "
        "hausnummernzusatz"),
    "postcode": Field("postcode", "text",
        "postcode postalcode zip zipcode shippingzip shippingpostcode codigopostal cp plz "
        "postleitzahl codepostal npa cap cep kodpocztowy psc postnummer postnr postinumero индекс"),
    "town": Field("town", "text",
        "town city towncity citytown shippingcity posttown village suburb municipality locality "
        "municipio ciudad localidad poblacion ort stadt plzort ville commune localite plaats "
        "woonplaats comune citta cidade localidade miejscowosc miasto mesto obec postort poststed "
        "postitoimipaikka kaupunki город"),
    "phone": Field("phone", "text",
        "phone telephone tel mobile phonenumber phoneno telefono tlf movil"),
    "notes": Field("notes", "text",
        "notes note instructions comments comment remarks notas nota observaciones comentarios",
        joined=True),
})

# Where a row has two places, the pickup's fields are the stop's own, with this before their names.
PICKUP = "pickup-"
OF_PICKUPS = Fields({
    name: ORDERS[name]._replace(noun=f"pickup's {ORDERS[name].noun}")
    for name in (
        "name", "address", "street", "number", "suffix", "postcode", "town", *GLOBE, "position",
        *PLANE, "ready", "due", "window", "service", "phone", "notes",
    )
})
ORDERS.update({PICKUP + name: own._replace(spellings="") for name, own in OF_PICKUPS.items()})


def _as_orders(*fields: str) -> str:
    """Vehicles understand the headers that orders do, after their own."""
    spellings = (word for field in fields for word in ORDERS[field].spellings.split())
    return " | " + " ".join(w for w in spellings if w not in ("|", *_OTHERWISE_FOR_VEHICLES))


_OTHERWISE_FOR_VEHICLES = ("qty", "quantity", "cantidad", "units", "unidades", "duedate", "cap")

VEHICLES = Fields({
    "name": Field("name", "text",
        "name vehiclename vehicle van truck nombre vehiculo vehicletype type tipo kind id "
        "vehicleid driver drivername driverid serialnumber externalid conductor fahrer"),
    "count": Field("count", "number",
        "count howmany vehicles numbervehicles novehicles quantity qty available cantidad "
        "vehiculos | amount"),
    "capacity": Field("capacity", "load",
        "capacity vehiclecapacity capacidad cap payload maxload load carga "
        "cargamaxima maxweight maxvolume pallets crates boxes cages parcels weight peso kg "
        "volume m3 loadcapacity" + _as_orders("demand")),
    "has": Field("skills", "text",
        "has skills skill equipment features tiene equipamiento vehiclefeatures types",
        joined=True),
    "start": Field("start", "text",
        "start startsat startat startlocation startdepot startplace from origin salida origen "
        "inicio startaddress"),
    "end": Field("end", "text",
        "end endsat endat endlocation enddepot endplace to finish llegada destino fin endaddress"),
    "depot": Field("depot", "text", "depot base home deposito almacen"),
    "latitude": Field("start's latitude", "angle",
        "startlatitude startlat" + _as_orders("latitude")),
    "longitude": Field("start's longitude", "angle",
        "startlongitude startlon startlng" + _as_orders("longitude")),
    "end latitude": Field("end's latitude", "angle", "endlatitude endlat"),
    "end longitude": Field("end's longitude", "angle", "endlongitude endlon endlng"),
    "position": Field("start's position", "text", "coordinates coords gps latlon latlng latlong"),
    **{
        name: ORDERS[name]._replace(spellings=_as_orders(name))
        for name in (*PLANE, "address", "street", "number", "postcode", "town")
    },
    "shift start": Field("shift's start", "clock",
        "shiftstart shiftstarts shiftfrom starttime earlieststart availablefrom inicioturno "
        "horainicio desde start from inicio salida workstart worktimefrom" + _as_orders("ready")),
    "shift end": Field("shift's end", "clock",
        "shiftend shiftends shiftto endtime latestend backby availableuntil availableto "
        "finturno horafin hasta until end to finish fin "
        "llegada workend worktimeto" + _as_orders("due")),
    "shift": Field("shift", "window",
        "shift hours workinghours shifthours turno horario jornada" + _as_orders("window")),
    "days": Field("list of days", "text",
        "days workdays workingdays daysworked availabledays daysavailable weekdays daysweek day "
        "weekday works workson dias diastrabajo diaslaborables tage arbeitstage "
        "einsatztage wochentage"),
    "week hours": Field("limit on a week's hours", "span",
        "hoursaweek hoursperweek hoursweek weeklyhours weekhours maxhoursaweek maxhoursperweek "
        "maxhoursweek maxweeklyhours maxweekhours workinghoursperweek horaspersemana "
        "horasalasemana horassemana horassemanales wochenstunden stundenprowoche stundenwoche"),
    "fixed cost": Field("fixed cost", "number",
        "fixedcost costperday dailycost dayrate costperuse costefijo"),
    "cost per km": Field("cost per km", "number", "costperkm costpermile costpermi costeperkm"),
    "cost per hour": Field("cost per hour", "number",
        "costperhour costperh costperhourworked hourlycost hourlyrate wage costeperhora"),
    "cost per driving hour": Field("cost per driving hour", "number",
        "costperdrivinghour costperhourdriving"),
    "cost per service hour": Field("cost per service hour", "number",
        "costperservicehour costperhourservice"),
    "break": Field("break", "span",
        "break breaklength breakduration lunch lunchbreak descanso pausa", numbered=True),
    "break window": Field("break's window", "window",
        "breakwindow lunchwindow breakbetween ventanadescanso", numbered=True),
    "break from": Field("break's earliest start", "clock",
        "breakfrom breakearliest lunchfrom breakstart", numbered=True),
    "break until": Field("break's latest start", "clock",
        "breakuntil breakto breaklatest lunchuntil lunchto", numbered=True),
    "break after": Field("most work before the break", "span",
        "breakafter breakafterhours lunchafter breakwithin maxworkbeforebreak descansotras"),
    "max stops": Field("limit on stops", "number", "maxstops maxdeliveries maxorders maxparadas"),
    "max km": Field("limit on distance", "length", "maxdistance maxkm maxmiles range autonomia"),
    "max driving": Field("limit on driving", "span",
        "maxdriving maxdrivingtime maxdrive maxtraveltime maxconduccion"),
    "max hours": Field("limit on hours", "span",
        "maxhours maxhoursworked maxworkinghours maxworkingtime maxwork maxduration maxshift "
        "maxhoras"),
    "reload at": Field("place to reload", "text", "reloadat reloadsat reloaddepot reloads reload"),
    "reload time": Field("reload time", "span",
        "reloadtime reloadduration reload reloading recarga"),
    "speed factor": Field("speed factor", "number", "speedfactor speed factorvelocidad"),
    "service factor": Field("service factor", "number",
        "servicefactor servicetimefactor servicemultiplier factorservicio"),
    "profile": Field("profile", "text",
        "profile roadprofile routingprofile travelprofile vehicleprofile travelmode transportmode "
        "modetransport travelsby perfil profil"),
    "load at": Field("place to load", "text", "loadat loadsat loadingplace loaddepot cargaen"),
    "unload at": Field("place to unload", "text",
        "unloadat unloadsat unloadingplace unloaddepot emptyat tipat descargaen"),
    "paid hours": Field("paid hours", "span",
        "paidhours hourspaid paidtime guaranteedhours minpaidhours minimumpaidhours horaspagadas"),
    "overtime after": Field("start of overtime", "span",
        "overtimeafter overtimefrom overtimestart overtimestarttime overtimethreshold"),
    "overtime per hour": Field("cost per hour of overtime", "number",
        "overtimeperhour overtimeperh overtimecostperhour costperovertimehour overtimerate "
        "costperhourovertime overtimecost"),
})

RUSH_HOURS = Fields({
    "from": Field("start", "clock",
        "from start starts starttime timefrom fromtime begin begins since desde inicio "
        "horainicio von ab beginn"),
    "to": Field("end", "clock",
        "to end ends endtime timeto totime until till hasta fin horafin bis ende"),
    "hours": Field("time", "window", "hours time times period when rushhour rushhours horario"),
    "factor": Field("factor", "number",
        "factor timefactor traveltimefactor trafficfactor multiplier slowdown faktor facteur"),
    "days": Field("day", "text",
        "days day weekdays weekday daysweek dayweek dias dia tage tag wochentage wochentag"),
})
# fmt: on
