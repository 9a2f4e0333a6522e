<?xml version="1.0" encoding="UTF-8"?>
<modsCollection xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mods>
    <titleInfo xml:lang="de"><nonSort>Die </nonSort><title>Überfahrt</title><subTitle>Briefe an meine Schwester</subTitle></titleInfo>
    <titleInfo type="translated"><title>The crossing</title></titleInfo>
    <name type="personal">
      <namePart>Brandt, Anna</namePart><namePart type="date">1861-1940</namePart>
      <role><roleTerm type="text">author</roleTerm></role>
    </name>
    <typeOfResource>text</typeOfResource>
    <originInfo><dateCreated point="start">1884</dateCreated><dateCreated point="end">1886</dateCreated></originInfo>
    <language><languageTerm type="code" authority="iso639-2b">ger</languageTerm></language>
    <physicalDescription><extent>9 letters</extent></physicalDescription>
    <abstract>Letters on the voyage from Bremen and the first two winters in Oregon.</abstract>
    <subject><topic>Immigrants</topic><geographic>Oregon</geographic></subject>
    <relatedItem type="host"><titleInfo><title>Alder Creek Town Papers</title></titleInfo></relatedItem>
    <identifier type="local">ms-4</identifier>
    <location>
      <physicalLocation>Alder Creek Public Library</physicalLocation>
      <url usage="primary">https://library.example.org/items/ms-4</url>
    </location>
    <accessCondition type="use and reproduction" xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <titleInfo><title>Letter from Ramón Ortega to the Sentinel</title></titleInfo>
    <name type="personal"><namePart>Ortega, Ramón</namePart><namePart type="date">1902-1979</namePart></name>
    <typeOfResource>text</typeOfResource>
    <originInfo><dateCreated>October 2, 1944</dateCreated></originInfo>
    <language><languageTerm type="text">English</languageTerm></language>
    <subject><topic>Agricultural laborers</topic></subject>
    <relatedItem type="host"><titleInfo><title>Alder Creek Town Papers</title></titleInfo></relatedItem>
    <identifier type="local">ms-9</identifier>
    <location>
      <physicalLocation>Alder Creek Public Library</physicalLocation>
      <url usage="primary">https://library.example.org/items/ms-9</url>
    </location>
    <accessCondition type="use and reproduction">In Copyright</accessCondition>
  </mods>
</modsCollection>
