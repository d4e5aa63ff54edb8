// These stand for a WebSocket and a subscription on it. The test reads what they log.
export class Connection {
  readonly version = 'v1';

  static async open(): Promise<Connection> {
    const connection = new Connection();
    console.info(`open ${connection.version}`);
    return connection;
  }

  async dispose(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, 50));
    console.info(`close ${this.version}`);
  }
}

export class Chat {
  constructor(
    readonly connection: Connection,
    readonly room: string,
  ) {
    console.info(`join ${room}`);
  }

  dispose(): void {
    console.info(`leave ${this.room}`);
  }
}
