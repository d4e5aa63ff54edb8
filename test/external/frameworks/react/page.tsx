import { useState } from 'react';
import { RoomContext, useContainer } from './contexts';
import { Room } from './room';

function Title() {
  const chat = useContainer(RoomContext).resolve('chat');
  return <h1>{`Room ${chat.room} on ${chat.connection.version}`}</h1>;
}

export function Page() {
  const [room, setRoom] = useState('general');
  return (
    <>
      <button onClick={() => setRoom('random')}>Switch</button>
      <Room room={room}>
        <Title />
      </Room>
    </>
  );
}
