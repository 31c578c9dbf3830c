<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSX,UTC} %-5level %replace([%X{request_id}] ){'^\[\] ', ''}%msg%n</pattern>
    </encoder>
  </appender>

  <!-- These warn, with a stack trace, of what a client got wrong and has been told already. -->
  <logger name="io.grpc.netty" level="ERROR"/>

  <!-- This one warns of each connection that arrives while the server stops. -->
  <logger name="io.netty.bootstrap.ServerBootstrap" level="ERROR"/>

  <!-- Ratis warns of every call to a node that is down. The node says so once. -->
  <logger name="org.apache.ratis" level="OFF"/>
  <logger name="org.apache.ratis.server.raftlog" level="ERROR"/>

  <logger name="io.financechain" level="INFO"/>
  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>

  <!-- Lets java.util.logging skip what would be dropped here. -->
  <contextListener class="ch.qos.logback.classic.jul.LevelChangePropagator"/>
</configuration>
