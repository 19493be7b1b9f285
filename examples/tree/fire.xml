<?xml version="1.0" encoding="UTF-8"?>
<!-- A fire in a server room: an event tree over two fault trees that share their power. -->
<opsa-mef>
  <define-initiating-event name="fire" event-tree="after-fire"/>
  <define-event-tree name="after-fire">
    <define-functional-event name="alarm"/>
    <define-functional-event name="sprinklers"/>
    <define-sequence name="put-out"/>
    <define-sequence name="rack-lost"/>
    <define-sequence name="room-lost"/>
    <initial-state>
      <fork functional-event="alarm">
        <path state="sounds">
          <collect-formula><not><gate name="no-alarm"/></not></collect-formula>
          <fork functional-event="sprinklers">
            <path state="work">
              <collect-formula><not><gate name="no-water"/></not></collect-formula>
              <sequence name="put-out"/>
            </path>
            <path state="fail">
              <collect-formula><gate name="no-water"/></collect-formula>
              <sequence name="rack-lost"/>
            </path>
          </fork>
        </path>
        <path state="silent">
          <collect-formula><gate name="no-alarm"/></collect-formula>
          <sequence name="room-lost"/>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-fault-tree name="protection">
    <define-gate name="no-alarm">
      <or><basic-event name="power"/><basic-event name="detector"/></or>
    </define-gate>
    <define-gate name="no-water">
      <or><basic-event name="power"/><gate name="no-pump"/></or>
    </define-gate>
    <define-gate name="no-pump">
      <and><basic-event name="pump-a"/><basic-event name="pump-b"/></and>
    </define-gate>
  </define-fault-tree>

  <define-CCF-group name="pumps" model="beta-factor">
    <members><basic-event name="pump-a"/><basic-event name="pump-b"/></members>
    <distribution><float value="0.02"/></distribution>
    <factor level="2"><float value="0.1"/></factor>
  </define-CCF-group>

  <model-data>
    <define-basic-event name="power">
      <lognormal-deviate><float value="1e-3"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-basic-event>
    <define-basic-event name="detector">
      <periodic-test>
        <float value="5e-6"/><float value="2190"/><float value="0"/><system-mission-time/>
      </periodic-test>
    </define-basic-event>
  </model-data>
</opsa-mef>
