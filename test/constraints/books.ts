/** One vocabulary, said in OWL, in SHACL beside its classes, and in SHACL alone. */
const CLASSES = `
  ex:Book a owl:Class ; rdfs:subClassOf as:Object .
  ex:Review a owl:Class ; rdfs:subClassOf as:Note .
  ex:Rave a owl:Class ; rdfs:subClassOf ex:Review .
  ex:Shelve a owl:Class ; rdfs:subClassOf as:Activity .`;

export const SH = "@prefix sh: <http://www.w3.org/ns/shacl#> . ";

export const OWL_BOOKS = `${CLASSES}
  ex:book a owl:ObjectProperty ; rdfs:domain ex:Review ; rdfs:range ex:Book .
  ex:rating a owl:DatatypeProperty ; rdfs:domain ex:Review ; rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:integer ;
    owl:withRestrictions ( [ xsd:minInclusive 1 ] [ xsd:maxInclusive 5 ] ) ] .
  ex:isbn a owl:DatatypeProperty ; rdfs:domain ex:Book .
  ex:Book rdfs:subClassOf [ owl:onProperty ex:isbn ; owl:qualifiedCardinality 1 ; owl:onDataRange
    [ owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:pattern "97[89][0-9]{10}" ] ) ] ] .
  ex:Review rdfs:subClassOf
    [ a owl:Restriction ; owl:onProperty ex:book ; owl:cardinality 1 ],
    [ a owl:Restriction ; owl:onProperty ex:rating ; owl:cardinality 1 ] .
  ex:Rave rdfs:subClassOf [ owl:onProperty ex:rating ; owl:allValuesFrom
    [ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minExclusive 3 ] ) ] ] .
  ex:Shelve rdfs:subClassOf
    [ owl:onProperty as:object ; owl:cardinality 1 ], [ owl:onProperty as:object ; owl:allValuesFrom ex:Book ] .`;

export const SHACL_BOOKS = `${SH}${CLASSES}
  ex:BookShape a sh:NodeShape ; sh:targetClass ex:Book ;
    sh:property [ sh:path ex:isbn ; sh:datatype xsd:string ; sh:minCount 1 ; sh:maxCount 1 ; sh:pattern "^97[89][0-9]{10}$" ] .
  ex:ReviewShape a sh:NodeShape ; sh:targetClass ex:Review ;
    sh:property [ sh:path ex:book ; sh:class ex:Book ; sh:minCount 1 ; sh:maxCount 1 ] ;
    sh:property [ sh:path ex:rating ; sh:datatype xsd:integer ; sh:minCount 1 ; sh:maxCount 1 ;
      sh:minInclusive 1 ; sh:maxInclusive 5 ; sh:description "How good the book is." ] .
  ex:RaveShape sh:targetClass ex:Rave ; sh:property [ sh:path ex:rating ; sh:minExclusive 3 ] .
  ex:ShelveShape sh:targetClass ex:Shelve ;
    sh:property [ sh:path as:object ; sh:class ex:Book ; sh:minCount 1 ; sh:maxCount 1 ] .`;
