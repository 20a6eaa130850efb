<?xml version="1.0" encoding="UTF-8"?>
<jboss-deployment-structure xmlns="urn:jboss:deployment-structure:1.3">
  <deployment>
    <!-- The WAR starts its own Hibernate, and WildFly's would come first on the class path. -->
    <exclude-subsystems>
      <subsystem name="jpa"/>
      <subsystem name="webservices"/>
      <subsystem name="microprofile-openapi-smallrye"/>
    </exclude-subsystems>
    <!-- Our own Jackson, and no reader or writer of JSON but ours. -->
    <exclusions>
      <module name="com.fasterxml.jackson.core.jackson-annotations"/>
      <module name="com.fasterxml.jackson.core.jackson-core"/>
      <module name="com.fasterxml.jackson.core.jackson-databind"/>
      <module name="com.fasterxml.jackson.datatype.jackson-datatype-jdk8"/>
      <module name="com.fasterxml.jackson.datatype.jackson-datatype-jsr310"/>
      <module name="com.fasterxml.jackson.jakarta.jackson-jakarta-json-provider"/>
      <module name="org.jboss.resteasy.resteasy-jackson2-provider"/>
      <module name="org.jboss.resteasy.resteasy-json-binding-provider"/>
      <module name="org.jboss.resteasy.resteasy-crypto"/>
    </exclusions>
    <dependencies>
      <module name="jakarta.persistence.api"/>
      <module name="jdk.management"/>
      <module name="jdk.net"/>
      <module name="jdk.security.auth"/>
      <module name="jdk.security.jgss"/>
      <module name="jdk.unsupported"/>
    </dependencies>
  </deployment>
</jboss-deployment-structure>
