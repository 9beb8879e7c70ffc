<?xml version="1.0" encoding="UTF-8"?>
<!-- A blank form of the invented site. It has the fields of OpenHDS's form, in wording of its own. -->
<h:html xmlns="http://www.w3.org/2002/xforms" xmlns:h="http://www.w3.org/1999/xhtml"
        xmlns:jr="http://openrosa.org/javarosa">
  <h:head>
    <h:title>Death</h:title>
    <model>
      <itext>
        <translation lang="Français">
          <text id="date"><value>Quel jour <output value="/data/openhds/individualId"/> est-il décédé ?</value></text>
          <text id="cause"><value>Selon la famille, quelle était la cause ?</value></text>
        </translation>
        <translation lang="English" default="true()">
          <text id="date"><value>On what day did <output value="/data/openhds/individualId"/> die?</value></text>
          <text id="cause"><value>What does the family say was the cause?</value></text>
        </translation>
      </itext>
      <instance>
        <data id="death_registration" version="1">
          <openhds><fieldWorkerId/><visitId/><individualId/></openhds>
          <dateOfDeath/>
          <causeOfDeath/>
          <meta><instanceID/></meta>
        </data>
      </instance>
      <bind nodeset="/data/dateOfDeath" type="date" required="true()"/>
      <bind nodeset="/data/causeOfDeath" type="string"/>
    </model>
  </h:head>
  <h:body>
    <group ref="/data/openhds">
      <input ref="individualId"><label>Who has died?</label></input>
    </group>
    <input ref="/data/dateOfDeath"><label ref="jr:itext('date')"/></input>
    <input ref="/data/causeOfDeath"><label ref="jr:itext('cause')"/></input>
  </h:body>
</h:html>
