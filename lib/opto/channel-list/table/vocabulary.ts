// The words of which headers are made, in the usual European languages and in radios' programs.
import { wordTable } from "../words";

export const VOCABULARY = wordTable({
  frequency: `frequency frequencies freq freqs frq qrg frequenz frequenzen fréquence fréquences
    frecuencia frecuencias frec frequenza frequenze frequência frequências frequentie frequenties
    freqüència częstotliwość frekvence frekvencia frekvencija frekvenca kmitočet frekvens frekv
    taajuus frecvență frekans sagedus dažnis частота частоты честота συχνότητα`,
  /** A further frequency of the same row. */
  alternate: "primary secondary alternate alternative alt backup",
  unit: "unit units einheit unité unidad unità eenheid enhet",
  // A repeater's output is what a listener receives.
  receive: `rx receive receiver receiving recv output out downlink dl empfang ausgabe réception
    sortie recepción salida ricezione uscita recepção saída ontvangst ontvang uitgang odbiór odbioru
    wyjście příjem výstup mottagning modtage mottak ut vastaanotto vétel vételi recepție ieșire
    приём приёма выход λήψη λήψης alma alış çıkış`,
  transmit: `tx xmit transmit transmitter transmitting transmission input in uplink ul encode enc
    sende senden eingabe émission entrée transmisión emisión entrada trasmissione ingresso
    transmissão zend zenden ingang nadawanie nadawania wejście vysílání vstup sändning sändar inn
    lähetys adás adási emisie intrare передача передачи вход εκπομπή εκπομπής gönderme veriş giriş`,
  decode: "decode dec",
  tone: `tone tones subtone subaudio subaudible ton töne subton tono subtono tom subtom toon subtoon
    tón aliääni тон субтон τόνος υπότονος`,
  ctcss: "ctcss ctcs ctc pl tpl qt",
  dcs: "dcs dtcs cdcss dpl dqt",
  /** The tone of the receiver's squelch. */
  toneSquelch: "tsq tsql ct ctonefreq",
  /** A tone that is sent, and is received too only where a tone mode says so. */
  sentTone: "rtonefreq repeatertone accesstone",
  toneMode: "tmode tctdcs encoding",
  crossMode: "crossmode",
  polarity: "polarity",
  squelch: "squelch sql code",
  mode: `mode modes modulation mod demodulation demod emission modus betriebsart modo modalità
    modulación modulazione modulação modulatie tryb modulacja emisja režim modulace läge modulering
    modulasjon tila lähetelaji modulaatio üzemmód moduláció modulație modülasyon режим модуляция
    διαμόρφωση λειτουργία`,
  type: "type typ art tipo typu rodzaj druh tyyppi típus tip tür тип вид τύπος protocol",
  name: `name names alphatag nom nombre nome naam nazwa název jméno názov namn navn nimi név
    megnevezés nume denumire naziv ime имя название наименование назва име όνομα ονομασία ad adı
    isim`,
  label: "alpha label alias title text bezeichnung libellé désignation etiqueta etichetta",
  station: `station estación stazione estação stacja stanice stasjon asema állomás stație станция
    σταθμός istasyon`,
  callsign: `callsign call rufzeichen indicatif indicativo nominativo roepnaam roepletters znak značka
    anropssignal kaldesignal kallesignal kutsu hívójel indicativ позывной διακριτικό çağrıişareti`,
  description: `description desc beschreibung descripción descrizione descrição omschrijving
    beschrijving opis popis beskrivning beskrivelse kuvaus leírás descriere описание περιγραφή
    açıklama`,
  comment: `comment comments note notes remark remarks kommentar bemerkung bemerkungen notiz
    commentaire remarque comentario notas observaciones commento opmerking uwagi komentarz poznámka
    kommentti megjegyzés observații комментарий примечание σχόλια notlar`,
  channel: "channel kanal",
  channelWord: `ch chan chn canal canale kanaal kanał kanału kanálu kanava kanavan csatorna канал
    канала κανάλι καναλιού memory mem m`,
  place: "location city nearestcity site landmark qth standort ort lieu ubicación località locatie",
  bank: "bank banks banque banco banca pankki банк",
  zone: "zone zones zona strefa zon sone vyöhyke bölge зона ζώνη",
  group: `group groups grp gruppe groupe grupo gruppo groep grupa grupy skupina grupp ryhmä csoport grup
    группа група ομάδα`,
  tag: "tag tags",
  category: `category kategorie catégorie categoría kategoria kategori luokka категория κατηγορία`,
  agency: "agency department",
  skip: `skip lockout lockedout lout lo avoid scanskip überspringen gesperrt ignorer omitir salta
    overslaan pomiń přeskočit ohita пропуск atla`,
  scan: "scan scanadd enabled scannen escanear scansione skanuj skanna сканировать",
  status: "status opstatus operationalstatus",
  priority: `priority prio pri priorität priorité prioridad priorità prioridade prioriteit priorytet
    prioritet prioriteetti prioritás prioritate приоритет προτεραιότητα öncelik`,
  number: "no nr num number index idx id nummer numéro номер",
  /** These leave the meaning of the words beside them as it is. */
  filler: "of the de du del di da do van der s operating op value hz",
  /** Whatever else a header with one of these says, its column is not for the scanner. */
  unwanted: `offset shift split duplex dup step tstep ts spacing raster bandwidth bw width deviation
    ref reference correct correction from to start end stop min max low high lower upper lat
    latitude lon long lng longitude altitude elevation height distance range power erp date time
    url aprs ptt contact talkgroup dtmf burst reverse custom ablage versatz schritt schrittweite
    bandbreite leistung décalage pas desplazamiento paso passo stap krok odskok шаг сдвиг разнос`,
});

export type Word = typeof VOCABULARY extends ReadonlyMap<string, infer Meaning> ? Meaning : never;
